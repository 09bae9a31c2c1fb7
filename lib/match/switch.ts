import { ENTRY, entryOf } from '../registry/lookup.js';
import { Source } from '../registry/source.js';
import type { KindTable } from '../registry/table.js';
import type { AnyFunction } from '../registry/types.js';

/**
 * A function that calls the arm at the index of its argument's variant. It is generated, so that each arm has a call
 * site of its own for the engine to inline. Only numbers enter the source.
 */
export function switchOver(table: KindTable, arms: readonly AnyFunction[]): AnyFunction {
  const indexOf = (value: unknown): number => entryOf(table, value, 'matcher').index;
  const source = new Source();
  const cases = [...new Set(arms)].map((arm) => {
    const labels = arms.flatMap((other, index) => (other === arm ? `case ${index}:` : []));
    return `${labels.join(' ')} return ${source.bind(arm)}(value);`;
  });
  const generated = source.compile<AnyFunction>(`return function matcher(value) {
    const entry = value?.[${source.bind(ENTRY)}];
    switch (entry?.table === ${source.bind(table)} ? entry.index : ${source.bind(indexOf)}(value)) { ${cases.join(' ')} }
  }`);
  return generated ?? ((value) => arms[indexOf(value)]?.call(undefined, value));
}
