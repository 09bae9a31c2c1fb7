import { classOf } from '../support/index.js';
import { blueprintOf } from './blueprint.js';

type LifecycleMethods = Partial<Record<PropertyKey, () => unknown>>;

// Where the runtime lacks these symbols, compilers' helpers fall back to the registered ones.
const { asyncDispose = Symbol.for('Symbol.asyncDispose'), dispose = Symbol.for('Symbol.dispose') } = Symbol as {
  asyncDispose?: symbol;
  dispose?: symbol;
};

/** Calls those of these methods that an object has, each after the last has finished. */
export async function callInTurn(part: object, methods: readonly PropertyKey[]): Promise<void> {
  for (const method of methods) await (part as LifecycleMethods)[method]?.();
}

/** Runs an object's `@SetUp()` methods, and its async `@postConstruct()` ones. */
export function setUp(part: object): Promise<void> {
  return callInTurn(part, blueprintOf(classOf(part)).setUpMethods);
}

/** Sets up what a build made, in order. Where one fails, `forget` is called and all are disposed of. */
export async function setUpAll(parts: readonly object[], forget?: () => void): Promise<void> {
  try {
    for (const part of parts) await setUp(part);
  } catch (error) {
    forget?.();
    await abandon(parts);
    throw error;
  }
}

/** The method that disposes of an object, if it has one. */
function disposerOf(part: object): (() => unknown) | undefined {
  const disposer =
    (part as LifecycleMethods)[asyncDispose] ??
    (part as LifecycleMethods)[dispose] ??
    (part as LifecycleMethods).dispose;
  // As in tsyringe, a `dispose` that needs arguments is about something else.
  return typeof disposer === 'function' && disposer.length === 0 ? disposer : undefined;
}

/** Whether {@link disposeOf} would do anything. */
export function isDisposable(part: object): boolean {
  return disposerOf(part) !== undefined || blueprintOf(classOf(part)).preDestroy.length > 0;
}

/** Disposes of one object, if it is disposable. */
export async function disposeOf(part: object): Promise<void> {
  const disposer = disposerOf(part);
  const others = blueprintOf(classOf(part)).preDestroy.filter((key) => (part as LifecycleMethods)[key] !== disposer);
  if (others.length > 0) await callInTurn(part, others);
  await disposer?.call(part);
}

/** Calls `end` on each of these, in reverse order. One that fails does not stop the rest; its error is thrown at the end. */
export async function endAll<T>(parts: readonly T[], end: (part: T) => Promise<void>): Promise<void> {
  const errors: unknown[] = [];
  for (const part of [...parts].reverse()) await end(part).catch((error: unknown) => errors.push(error));
  if (errors.length > 1) throw new AggregateError(errors, `${errors.length} objects failed to be disposed of.`);
  if (errors.length === 1) throw errors[0];
}

/** Disposes of what a failed build has left. Errors are dropped, so that the caller can throw the one that stopped it. */
export function abandon(parts: readonly object[], end = disposeOf): Promise<void> {
  return endAll(parts, end).catch(() => undefined);
}
