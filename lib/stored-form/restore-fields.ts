import { addStrayKeys, keepInput, keptInputs } from '../model/index.js';
import { type Data, writeOwnKey } from '../support/index.js';
import { ANYTHING, classOfLookAlike, type Expected, lookAlikeFieldOf, recordMemberOf } from './expected.js';
import { MARKS, unescapeKey } from './format.js';
import { restoreAt } from './from-stored.js';
import type { RestoreContext } from './restore-run.js';
import { declares, strayKeysAmong } from './stray-keys.js';

/**
 * Restores the fields of an object into a plain one.
 *
 * @param expectedAt - What is expected under a key, as the user spells it, or `undefined` where no field declares it.
 */
export function restoreFields(
  stored: Data,
  skipped: readonly string[],
  context: RestoreContext,
  depth: number,
  expectedAt: (key: string) => Expected | undefined,
): Data {
  const fields: Data = {};
  const names = Object.keys(stored);
  for (let at = 0; at < names.length; at++) {
    const name = names[at] as string;
    if (skipped.includes(name)) continue;
    const key = unescapeKey(name);
    if (key === undefined) {
      keepMark(fields, name, stored[name], context, depth);
      continue;
    }
    const expected = expectedAt(key);
    const restored = restoreAt(
      key,
      stored[name],
      expected ?? ANYTHING,
      expected ? context : { ...context, isForeign: true },
      depth,
    );
    writeOwnKey(fields, key, restored);
  }
  return fields;
}

/** Keeps a key of the format that only the program which wrote it can read. */
function keepMark(fields: Data, name: string, stored: unknown, context: RestoreContext, depth: number): void {
  if (!context.isForeign || !MARKS.includes(name)) {
    return context.run.refuse('invalidEncoding', 'is not an encoding that this release knows', name);
  }
  keepInput(fields, {
    marks: { ...keptInputs.get(fields)?.marks, [name]: restoreAt(name, stored, ANYTHING, context, depth) },
  });
}

/** Restores an object that stays plain: a record, or a look-alike of a class. */
export function restorePlain(stored: Data, expected: Expected, context: RestoreContext, depth: number): Data {
  const target = classOfLookAlike(expected, stored);
  if (!target) {
    const member = recordMemberOf(expected);
    return restoreFields(stored, [], context, depth, () => member);
  }
  const fields = restoreFields(stored, [], context, depth, (key) =>
    declares(target, key) ? lookAlikeFieldOf(target, key) : undefined,
  );
  addStrayKeys(fields, strayKeysAmong(Object.keys(fields), target, context));
  return fields;
}
