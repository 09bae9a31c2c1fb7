import { type AnyClass, type Data, perClass } from '../../support/index.js';
import { declaredKeysOf } from '../declared-keys.js';
import { isCreated } from './construct.js';
import { isErrorClass } from './error-class.js';
import { trialInstanceOf } from './trial.js';

/** A class with more fields than this is a dictionary, whose keys are not worth compiling. */
const MOST_COMPILED_KEYS = 64;

/** What `new` gives for a class whose fields can simply be assigned. */
export interface Blank {
  /** The fields of a new instance, in order, with their defaults. */
  readonly defaults: ReadonlyMap<string, unknown>;
  /** Those fields, then the other declared ones. */
  readonly keys: readonly string[];
}

const blanks = perClass((target): Blank | false => {
  const instance = isCreated(target) ? undefined : tryTrial(target);
  if (!instance || Object.getPrototypeOf(instance) !== target.prototype || !Object.isExtensible(instance)) return false;
  const isAssignable = (key: string): boolean => {
    const { writable, enumerable, configurable } = Object.getOwnPropertyDescriptor(instance, key) ?? {};
    return writable === true && enumerable === true && configurable === true && !(key in target.prototype);
  };
  const isPlain = isErrorClass(target) || Object.getOwnPropertyNames(instance).every(isAssignable);
  const keys = isPlain && compiledKeysOf(target, instance);
  return keys ? { defaults: new Map(Object.entries(instance)), keys } : false;
});

/** The {@link Blank} of a class, unless it is built by `create`, or its constructor throws or makes a field read-only. */
export function blankOf(target: AnyClass): Blank | undefined {
  return blanks(target) || undefined;
}

/** The same for generated code, which sees only enumerable fields, and so would lose an error's message. */
export function blankForCodeOf(target: AnyClass): Blank | undefined {
  return isErrorClass(target) ? undefined : blankOf(target);
}

/** The fields that generated code knows by name: a sample's, then the other declared ones, but none of the prototype's. */
export function compiledKeysOf(target: AnyClass, sample: object): readonly string[] | undefined {
  const keys = [...new Set([...Object.keys(sample), ...declaredKeysOf(target)])];
  return keys.length <= MOST_COMPILED_KEYS ? keys.filter((key) => !(key in target.prototype)) : undefined;
}

function tryTrial(target: AnyClass): Readonly<Data> | undefined {
  try {
    return trialInstanceOf(target);
  } catch {
    // Whoever goes on to build a real instance meets the error again, and reports it.
    return undefined;
  }
}
