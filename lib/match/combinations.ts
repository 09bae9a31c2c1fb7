import { type ArmTable, findArm } from '../registry/index.js';
import { type AnyFunction, describe, isObject, MatchError, quote } from '../support/index.js';

/** Follows the tags through nested arms to a function. */
export function matchCombination(tags: readonly string[], arms: unknown, name: string): AnyFunction {
  let level = arms;
  for (const tag of tags) if (isObject(level)) level = findArm(level as ArmTable, tag);
  if (typeof level === 'function') return level as AnyFunction;
  const combination = tags.map(quote).join(' with ');
  if (level === undefined) {
    throw new MatchError(
      'ARM_MISSING',
      `match on ${name} has no arm for ${combination}. Add one, or \`_\` at that level.`,
    );
  }
  throw new MatchError(
    'ARM_INVALID',
    `In match on ${name}, the arm for ${combination} is ${describe(level)}. Make it a function.`,
  );
}
