import { DefinitionError } from '../../registry/errors.js';
import type { VariantEntry } from '../../registry/table.js';
import { describe, nameOf, quote } from '../../registry/wording.js';
import type { Data } from '../values.js';

/** The tag that a class is read and written under. */
export interface Tagging {
  readonly key: string;
  readonly tag: unknown;
  /** Whether the key stands among the fields in JSON. */
  readonly inline: boolean;
}

/** The tagging of a variant in one kind. */
export function taggingOf({ table, tag }: VariantEntry): Tagging {
  return { key: table.discriminator, tag, inline: table.layout === 'internal' };
}

/** Refuses an instance whose tag field differs from its key in `seal`, which the compiler cannot always see. */
export function checkTagField(instance: object, { key, tag }: Tagging): void {
  const held = (instance as Data)[key];
  if (held === undefined || held === tag) return;
  throw new DefinitionError(
    'KIND_TAG_MISMATCH',
    `${nameOf(instance.constructor)} is listed as ${quote(String(tag))}, but its field \`${key}\` holds ` +
      `${typeof held === 'string' ? quote(held) : describe(held)}. Make the two equal, or choose another \`discriminator\`.`,
  );
}

/** Fills a tag field that is declared but never set. Tells whether it had to. */
export function fillTagField(instance: object, tagging: Tagging, isDecorated = false): boolean {
  checkTagField(instance, tagging);
  const isUnset =
    (isDecorated || Object.hasOwn(instance, tagging.key)) && (instance as Data)[tagging.key] === undefined;
  return isUnset && Reflect.set(instance, tagging.key, tagging.tag);
}
