import { kindRecords, kindsAround, type Naming } from '../registry/index.js';
import type { AnyClass } from '../support/index.js';
import type { Exposure } from './decorators/transformer-metadata.js';

// A word starts at a capital after a small letter or a digit, and at the last of several capitals: `userID`, `HTMLPage`.
const WORD_BREAK = /_+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}(?<!s)|\p{Lu}s\p{Ll})/u;
const WORDS = /[\p{L}\p{N}](?:.*[\p{L}\p{N}])?/su;

const capitalised = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase());

const spellings: Record<Naming, (words: string[]) => string> = {
  camelCase: (words) => words.map((word, at) => (at === 0 ? word.toLowerCase() : capitalised(word))).join(''),
  PascalCase: (words) => words.map(capitalised).join(''),
  snake_case: (words) => words.join('_').toLowerCase(),
  SCREAMING_SNAKE_CASE: (words) => words.join('_').toUpperCase(),
  'kebab-case': (words) => words.join('-').toLowerCase(),
};

/** The `naming` of a variant or a kind: that of the nearest kind around it which has one. */
export function namingOf({ kind }: { readonly kind: AnyClass }): Naming | undefined {
  return kindsAround(kind)
    .map((around) => kindRecords.get(around)?.options.naming)
    .find((naming) => naming !== undefined && Object.hasOwn(spellings, naming));
}

/** A decorated field's key in JSON. */
export function nameOnWire(key: string, { expose }: Exposure, naming: Naming | undefined): string {
  return expose?.name || wireName(key, naming);
}

/** A field's key in JSON, where `@Expose` gives it none. Signs at either end stay, as in `_id` and `$ref`. */
export function wireName(key: string, naming: Naming | undefined): string {
  return naming === undefined ? key : key.replace(WORDS, (words) => spellings[naming](words.split(WORD_BREAK)));
}
