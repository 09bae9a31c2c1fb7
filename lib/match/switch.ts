import { ENTRY, entryOf } from '../registry/lookup.js';
import type { KindTable } from '../registry/table.js';
import type { AnyFunction } from '../registry/types.js';

let generated = 0;

/**
 * A function that calls the arm at the index of its argument's variant. It is generated, so that each arm has a call
 * site of its own for the engine to inline. Only numbers enter the source.
 */
export function switchOver(table: KindTable, arms: readonly AnyFunction[]): AnyFunction {
  const indexOf = (value: unknown): number => entryOf(table, value, 'matcher').index;
  const distinct = [...new Set(arms)];
  const cases = distinct.map((arm, at) => {
    const labels = arms.flatMap((other, index) => (other === arm ? `case ${index}:` : []));
    return `${labels.join(' ')} return arm${at}(value);`;
  });
  // The engine would share what it learns between functions of equal source, so each gets a name of its own.
  const source = `'use strict';
    ${distinct.map((_, at) => `const arm${at} = arms[${at}];`).join(' ')}
    return function matcher${generated++}(value) {
      const entry = value?.[ENTRY];
      switch (entry?.table === table ? entry.index : indexOf(value)) { ${cases.join(' ')} }
    };`;
  try {
    return new Function('arms', 'table', 'ENTRY', 'indexOf', source)(distinct, table, ENTRY, indexOf) as AnyFunction;
  } catch (error) {
    // Thrown where code generation is forbidden.
    if ((error as Error).name !== 'EvalError') throw error;
    return (value) => arms[indexOf(value)]?.call(undefined, value);
  }
}
