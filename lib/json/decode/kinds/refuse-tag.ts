import type { DecodeRun } from '../../../codec-runtime/index.js';
import {
  readTag,
  showTag,
  showTagValue,
  taggedEntriesOf,
  tagPathsOf,
  tagTypeOf,
  type TagValue,
  wireTagOf,
} from '../../../model/index.js';
import type { KindTable, VariantEntry } from '../../../registry/index.js';
import { type Data, describe, didYouMean } from '../../../support/index.js';

const MOST_LISTED = 32;

/** Reports an input that cannot hold a variant at all. */
export function notAnObject({ name }: KindTable, input: unknown, run: DecodeRun): unknown {
  const isText = typeof input === 'string' && /^\s*\{/.test(input);
  const hint = isText ? ', not JSON text: parse it first' : '';
  return run.mismatch(input, 'isObject', `must be an object of the kind ${name}${hint}`);
}

/** Reports the key of a tag that holds none of the values allowed there. */
export function refuseUnknown(
  table: KindTable,
  path: readonly string[],
  allowed: readonly unknown[],
  input: Data,
  run: DecodeRun,
): void {
  const [code, complaint] = tagIssueOf(readTag(input, path), allowed as TagValue[]);
  const all = listed(taggedEntriesOf(table).map((entry) => showTag(wireTagOf(entry))));
  const sentence = complaint.endsWith('?') ? complaint : `${complaint}.`;
  const message = tagPathsOf(table).length > 1 ? `${sentence} The tags of ${table.name} are ${all}` : complaint;
  run.add({ path: [...path].reverse(), code, message, lacksSubject: true });
}

/** Reports each key in which an input differs from the tag of the only variant allowed. */
export function refuseOther(only: VariantEntry, input: Data, isAnotherVariant: boolean, run: DecodeRun): void {
  for (const { path, values } of wireTagOf(only)) {
    const given = readTag(input, path);
    if (values.includes(given as TagValue)) continue;
    const [code, message] = tagIssueOf(given, values.slice(0, 1));
    run.add({ path: [...path].reverse(), code: isAnotherVariant ? 'wrongVariant' : code, message, lacksSubject: true });
  }
}

function tagIssueOf(given: unknown, allowed: readonly (TagValue | undefined)[]): [code: string, message: string] {
  const expected = `${allowed.length > 1 ? 'one of ' : ''}${listed(allowed.map(showTagValue))}`;
  if (given === undefined) return ['missingTag', `is missing, and must be ${expected}`];
  // A value of another type is no tag and may be anything, so it is not shown.
  if (!allowed.some((value) => tagTypeOf(value) === tagTypeOf(given))) {
    return ['invalidTag', `must be ${expected}, but is ${describe(given)}`];
  }
  const texts = allowed.filter((value) => typeof value === 'string');
  const hint = typeof given === 'string' && texts.length > 1 ? didYouMean(given, texts) : '';
  return ['unknownTag', `must be ${expected}, but is ${showTagValue(given as TagValue)}${hint && `.${hint}`}`];
}

function listed(items: readonly string[]): string {
  const more = items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '';
  return items.slice(0, MOST_LISTED).join(', ') + more;
}
