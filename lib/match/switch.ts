import { ENTRY, entryOf, isBuiltIn, type KindTable } from '../registry/index.js';
import { type AnyFunction, literal, MOST_CASES, Source } from '../support/index.js';

// These functions are generated so that each arm has a call site of its own, for the engine to inline.

/** A function that calls the arm at the index of its argument's variant. */
export function generateMatcher(table: KindTable, arms: readonly AnyFunction[]): AnyFunction {
  const indexOf = (value: unknown): number => entryOf(table, value, 'matcher').index;
  const source = new Source();
  const cases = [...new Set(arms)].map((arm) => {
    const labels = arms.flatMap((other, index) => (other === arm ? `case ${index}:` : []));
    return `${labels.join(' ')} return ${source.bind(arm)}(value);`;
  });
  const generated = source.compile<AnyFunction>(`return function matcher(value) {
    ${arms.length <= MOST_CASES ? tagSwitchSource(table, arms, source) : ''}
    const entry = value?.[${source.bind(ENTRY)}];
    switch (entry?.table === ${source.bind(table)} ? entry.index : ${source.bind(indexOf)}(value)) { ${cases.join(' ')} }
  }`);
  return generated ?? ((value) => arms[indexOf(value)]?.call(undefined, value));
}

/**
 * A switch on the tag field, which V8 reads faster than the entry on the prototype. Each case still checks the entry,
 * since the field may be wrong.
 */
function tagSwitchSource({ entries, discriminator }: KindTable, arms: readonly AnyFunction[], source: Source): string {
  const cases = entries.map(
    (entry) => `case ${literal(entry.tag)}:
      if (value[${source.bind(ENTRY)}] === ${source.bind(entry)}) return ${source.bind(arms[entry.index])}(value);
      break;`,
  );
  return `const tag = value?.[${literal(discriminator)}]; if (typeof tag === 'string') switch (tag) { ${cases.join(' ')} }`;
}

/**
 * A function that calls the arm under its argument's tag. Errors and tags such as `constructor` are left to `general`.
 */
export function generateMatch(table: KindTable, general: AnyFunction): AnyFunction {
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
