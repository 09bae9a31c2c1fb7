import { didYouMean, type DefinitionFault, importCycle, nameOf, quote, quoteAll } from '../support/index.js';
import { kindRules, type OptionRule, sealRules, variantRules } from './option-rules.js';
import { kindRecords, variantsByKind } from './records.js';
import { declarationsOf, INHERITED_OPTIONS } from './state-options.js';
import type { KindTable } from './table.js';

/** Checks the options of `@Kind`, `@Variant` and `seal`, for what a compiler did not or could not see. */
export function* optionFaults(table: KindTable, sealOptions: object): Iterable<DefinitionFault> {
  yield* ruleFaults(`@Kind on ${nameOf(table.kind)}`, kindRecords.get(table.kind)?.options ?? {}, kindRules);
  yield* ruleFaults('seal', sealOptions, sealRules);
  for (const { name, options } of table.entries) {
    yield* ruleFaults(`@Variant on ${name}`, options, variantRules);
    if (options.as && !('payload' in options)) {
      yield { code: 'OPTION_INVALID', message: `${name} has \`as\` but no \`payload\`. Add the elements' type.` };
    }
  }
  for (const { variant, options } of new Set(table.entries.flatMap((entry) => declarationsOf(entry).slice(1)))) {
    const inherited = Object.entries(options).filter(([option]) => INHERITED_OPTIONS.includes(option));
    yield* ruleFaults(`@Variant on ${nameOf(variant)}`, Object.fromEntries(inherited), variantRules);
  }
  for (const { variant, options } of variantsByKind.get(table.kind) ?? []) {
    const idle = Object.keys(options).filter(
      (option) => option !== 'description' && !INHERITED_OPTIONS.includes(option),
    );
    if (kindRecords.has(variant) && idle.length > 0) {
      const message = `${nameOf(variant)} is a kind, so ${quoteAll(idle)} would do nothing on it. Move that to its variants.`;
      yield { code: 'OPTION_INVALID', message };
    }
  }
}

function* ruleFaults(owner: string, options: object, rules: Record<string, OptionRule>): Iterable<DefinitionFault> {
  for (const [option, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, option) ? rules[option] : undefined;
    if (!rule) {
      const cure =
        option === 'discriminator'
          ? ' Give it to seal(Kind, variants, { discriminator }), where the compiler can see it.'
          : didYouMean(option, Object.keys(rules)) || ` It takes ${quoteAll(Object.keys(rules))}.`;
      yield { code: 'OPTION_INVALID', message: `${owner} has no option ${quote(option)}.${cure}` };
    } else if (value === undefined) {
      if (rule.cycleCure) yield importCycle(`\`${option}\` of ${owner}`, rule.cycleCure);
    } else if (!rule.accepts(value)) {
      yield { code: 'OPTION_INVALID', message: `\`${option}\` of ${owner} must be ${rule.expected}.` };
    }
  }
}
