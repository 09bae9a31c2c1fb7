import { type AnyFunction, asKey, describe, didYouMean, MatchError, quote, quoteAll } from '../support/index.js';

/** An object of arms, as it is at run time. */
export type ArmTable = Readonly<Record<string, unknown>>;

const BUILT_IN = new Set(Object.getOwnPropertyNames(Object.prototype));

/** Whether every object has a property of this name. */
export function isBuiltIn(key: string): boolean {
  return BUILT_IN.has(key);
}

/** The arm under a key, else the `_` arm. What every object inherits, such as `constructor`, is not an arm. */
export function findArm(arms: ArmTable, key: string): unknown {
  return (BUILT_IN.has(key) && !Object.hasOwn(arms, key) ? undefined : arms[key]) ?? arms._;
}

/**
 * Makes a function that finds the arm for the key at an index, and throws where there is none.
 *
 * @param call - The call and its subject, for the message: `match on Order`.
 */
export function armFinder(keys: readonly string[], call: string): (arms: ArmTable, index: number) => AnyFunction {
  const ordinaryKeys = keys.map((key) => (BUILT_IN.has(key) ? undefined : key));
  return (arms, index) => {
    const key = ordinaryKeys[index];
    const arm = key === undefined ? undefined : (arms?.[key] ?? arms?._);
    return typeof arm === 'function' ? (arm as AnyFunction) : armFor(arms, keys[index] as string, call);
  };
}

function armFor(arms: ArmTable, key: string, call: string): AnyFunction {
  if (typeof arms !== 'object' || arms === null) {
    throw new MatchError('ARM_INVALID', `${call} needs an object of arms but was given ${describe(arms)}.`);
  }
  const arm = findArm(arms, key);
  if (typeof arm === 'function') return arm as AnyFunction;
  if (arm === undefined) throw missingArms([key], call);
  throw new MatchError(
    'ARM_INVALID',
    `In ${call}, the arm for ${quote(key)} is ${describe(arm)}. Make it a function: \`${asKey(key)}: () => …\`.`,
  );
}

/** The function for each key, in order. Throws where one is missing, or where an arm has no such key. */
export function armsFor(arms: ArmTable, keys: readonly string[], call: string): AnyFunction[] {
  if (typeof arms === 'object' && arms !== null) {
    const known = new Set(keys).add('_');
    for (const key of Object.keys(arms)) if (!known.has(key)) throw unknownArm(key, keys, call);
    const missing = keys.filter((key) => findArm(arms, key) === undefined);
    if (missing.length > 0) throw missingArms(missing, call);
  }
  return keys.map((key) => armFor(arms, key, call));
}

/** The error for cases that no arm takes. */
export function missingArms(keys: readonly string[], call: string, otherwise = 'a `_` arm'): MatchError {
  return new MatchError(
    'ARM_MISSING',
    `${call} has no arm for ${quoteAll(keys)}. Add what is missing, or ${otherwise}.`,
  );
}

/** The error for an arm that no case has. */
export function unknownArm(key: string, keys: readonly string[], call: string): MatchError {
  const cure = didYouMean(key, keys) || ` The cases are ${quoteAll(keys)}.`;
  return new MatchError('ARM_UNKNOWN', `${call} has an arm for ${quote(key)}, which is not one of its cases.${cure}`);
}
