import { type Data, type DefinitionFault, invalidOption, nameOf, optionFaults, quoteAll } from '../support/index.js';
import { kindRules, sealRules, variantRules } from './option-rules.js';
import { kindRecords, variantsByKind } from './records.js';
import { declarationsOf, INHERITED_OPTIONS } from './state-options.js';
import type { KindTable } from './table.js';

/** Checks the options of `@Kind`, `@Variant` and `seal`, for what a compiler did not or could not see. */
export function* kindOptionFaults(table: KindTable, sealOptions: object): Iterable<DefinitionFault> {
  const owner = `@Kind on ${nameOf(table.kind)}`;
  const { discriminator, ...kindOptions }: Data = { ...kindRecords.get(table.kind)?.options };
  if (discriminator !== undefined) {
    const cure = 'Give it to seal(Kind, variants, { discriminator }), where the compiler can see it.';
    yield invalidOption(`${owner} has no option "discriminator". ${cure}`);
  }
  yield* optionFaults(owner, kindOptions, kindRules);
  yield* optionFaults('seal', sealOptions, sealRules);
  for (const { name, options } of table.entries) {
    yield* optionFaults(`@Variant on ${name}`, options, variantRules);
    if (options.as && !('payload' in options)) {
      yield invalidOption(`${name} has \`as\` but no \`payload\`. Add the elements' type.`);
    }
  }
  for (const { variant, options } of new Set(table.entries.flatMap((entry) => declarationsOf(entry).slice(1)))) {
    const inherited = Object.entries(options).filter(([option]) => INHERITED_OPTIONS.includes(option));
    yield* optionFaults(`@Variant on ${nameOf(variant)}`, Object.fromEntries(inherited), variantRules);
  }
  for (const { variant, options } of variantsByKind.get(table.kind) ?? []) {
    const idle = Object.keys(options).filter(
      (option) => option !== 'description' && !INHERITED_OPTIONS.includes(option),
    );
    if (kindRecords.has(variant) && idle.length > 0) {
      const message = `${nameOf(variant)} is a kind, so ${quoteAll(idle)} would do nothing on it. Move that to its variants.`;
      yield invalidOption(message);
    }
  }
}
