import type { KindTable, VariantEntry } from '../../registry/index.js';
import { type DefinitionFault, quote } from '../../support/index.js';
import { declaredTagOf, tagFieldRulesOf, taggedEntriesOf, usesTaggedBy } from './keys.js';
import { overlap, showTag } from './paths.js';

/** Checks that a kind's layout, its `taggedBy` options and its bare variants go together. */
export function* taggingFaults(table: KindTable): Iterable<DefinitionFault> {
  const { layout, discriminator, entries } = table;
  const content = typeof layout === 'object' ? layout?.content : undefined;
  const hasPlainTag = entries.some(({ options }) => !options.taggedBy);
  if (content === discriminator && hasPlainTag) {
    yield invalid(`The layout puts both the tag and the content under ${quote(discriminator)}. Rename one of them.`);
  }
  for (const entry of entries) {
    const problem = layoutProblemOf(entry, content);
    if (problem) yield invalid(problem);
    if (isTagFieldData(entry)) {
      const message =
        `${entry.name}.${discriminator} is the tag field and always holds ${quote(entry.tag)}, which its validators ` +
        `refuse. To read it from JSON as an ordinary field, keep the tag elsewhere: seal(…, { discriminator: 'tag' }).`;
      yield { code: 'TAG_FIELD_VALIDATED', message };
    }
  }
  if (layout !== 'external' && usesTaggedBy(table)) yield* overlapFaults(table);
}

function invalid(message: string): DefinitionFault {
  return { code: 'OPTION_INVALID', message };
}

function layoutProblemOf({ table, name, options }: VariantEntry, content: string | undefined): string | undefined {
  const { bare, taggedBy, config } = options;
  if (taggedBy && table.layout === 'external') {
    return `${name} has \`taggedBy\`, but in the external layout the tag is the only key. List it under that key in seal().`;
  }
  if (taggedBy && content !== undefined && Object.hasOwn(taggedBy, content)) {
    return `${name} has the content's key ${quote(content)} in \`taggedBy\`. A tag stands beside the content.`;
  }
  if (!bare) return undefined;
  if (table.layout === 'internal' || (table.layout === 'untagged' && taggedBy)) {
    return `${name} is bare, so it has no object to hold a tag. Use the external or the adjacent layout, or the untagged one with \`taggedBy\` on the other variants only.`;
  }
  return config && `${name} is bare, so JSON has no place for its \`config\`. Remove one of the two options.`;
}

/** Whether the validators on a tag field describe other data than the tag, which input could never write there. */
function isTagFieldData(entry: VariantEntry): boolean {
  const { table, options, name, tag } = entry;
  if (table.layout !== 'untagged' && !options.taggedBy) return false;
  // Only class-validator's own can be run here: a user's may need services, or the other fields.
  const rules = tagFieldRulesOf(entry).filter(({ builtIn, condition }) => builtIn && !condition);
  return rules.some(({ validator, constraints }) => {
    const args = { value: tag, constraints, targetName: name, object: {}, property: table.discriminator };
    return !validator().validate(tag, args);
  });
}

function* overlapFaults(table: KindTable): Iterable<DefinitionFault> {
  const tagged = taggedEntriesOf(table).map((entry) => ({ name: entry.name, keys: declaredTagOf(entry) }));
  for (const [at, later] of tagged.entries()) {
    const earlier = tagged.slice(0, at).find(({ keys }) => overlap(keys, later.keys));
    if (!earlier) continue;
    const message =
      `One input could fit both ${earlier.name}, tagged by ${showTag(earlier.keys)}, and ${later.name}, tagged by ` +
      `${showTag(later.keys)}. Give both a key in which they differ; \`undefined\` stands for an absent key.`;
    yield { code: 'TAG_AMBIGUOUS', message };
  }
}
