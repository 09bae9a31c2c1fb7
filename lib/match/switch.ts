import { ENTRY, entryOf, isBuiltIn, type KindTable } from '../registry/index.js';
import { type AnyFunction, literal, MOST_CASES, Source } from '../support/index.js';

// These functions are generated so that each arm has a call site of its own, for the engine to inline.

/** A function that calls the arm at the index of its argument's variant. */
export function switchOver(table: KindTable, arms: readonly AnyFunction[]): AnyFunction {
  const indexOf = (value: unknown): number => entryOf(table, value, 'matcher').index;
  const source = new Source();
  const cases = [...new Set(arms)].map((arm) => {
    const labels = arms.flatMap((other, index) => (other === arm ? `case ${index}:` : []));
    return `${labels.join(' ')} return ${source.bind(arm)}(value);`;
  });
  const generated = source.compile<AnyFunction>(`return function matcher(value) {
    ${arms.length <= MOST_CASES ? byTagField(table, arms, source) : ''}
    const entry = value?.[${source.bind(ENTRY)}];
    switch (entry?.table === ${source.bind(table)} ? entry.index : ${source.bind(indexOf)}(value)) { ${cases.join(' ')} }
  }`);
  return generated ?? ((value) => arms[indexOf(value)]?.call(undefined, value));
}

/** An own field is quicker to read than the entry. It is only a hint: the class has the last word. */
function byTagField({ entries, discriminator }: KindTable, arms: readonly AnyFunction[], source: Source): string {
  const cases = entries.map(
    (entry) => `case ${literal(entry.tag)}:
      if (value[${source.bind(ENTRY)}] === ${source.bind(entry)}) return ${source.bind(arms[entry.index])}(value);
      break;`,
  );
  return `const tag = value?.[${literal(discriminator)}]; if (typeof tag === 'string') switch (tag) { ${cases.join(' ')} }`;
}

/** A function that calls the arm under its argument's tag, and leaves whatever is unusual to `general`. */
export function matchOver(table: KindTable, general: AnyFunction): AnyFunction {
  const source = new Source();
  const cases = table.entries
    .filter(({ tag }) => !isBuiltIn(tag))
    .map(
      ({ tag, index }) =>
        `case ${index}: if (typeof (arm = arms[${literal(tag)}] ?? arms._) === 'function') return arm(value); break;`,
    );
  const generated = source.compile<AnyFunction>(`return function match(value, arms) {
    const entry = value?.[${source.bind(ENTRY)}];
    let arm;
    if (entry?.table === ${source.bind(table)} && arms) switch (entry.index) { ${cases.join(' ')} }
    return ${source.bind(general)}(value, arms);
  }`);
  return generated ?? general;
}
