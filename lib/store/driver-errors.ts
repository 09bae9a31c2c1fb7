import { isObject, shared } from '../support/index.js';

/** Where drivers put a statement's parameters, and the row that PostgreSQL quotes when a constraint refuses it. */
const VALUES = ['parameters', 'params', 'args', 'detail', 'where'];
/** Where they put the error that they wrap. */
const INNER = ['cause', 'driverError', 'meta', 'driverAdapterError'];
/** The `detail` of a unique or foreign key holds only that key, and programs read it. */
const KEY_VIOLATIONS: readonly unknown[] = ['23505', '23503'];

/** Throws a driver's error on, without the stored state that it may carry: that holds secrets, and errors get logged. */
export function rethrowWithoutValues(error: unknown): never {
  const found = new Set([error]);
  for (const part of found) {
    if (!isObject(part)) continue;
    const isKeyViolation = KEY_VIOLATIONS.includes(Reflect.get(part, 'code'));
    for (const key of VALUES) if (key !== 'detail' || !isKeyViolation) remove(part, key);
    for (const key of INNER) found.add(Reflect.get(part, key));
  }
  throw error;
}

function remove(error: object, key: string): void {
  if (Reflect.deleteProperty(error, key)) return;
  // postgres.js fixes its lists to the error.
  const held: unknown = Reflect.get(error, key);
  if (Array.isArray(held)) Reflect.set(held, 'length', 0);
}

/** The keys of an error of PostgreSQL, a socket, postgres.js, TypeORM, Drizzle and Prisma. */
const MARKS = [['severity'], ['syscall'], ['errno', 'address'], ['driverError'], ['query', 'cause'], ['clientVersion']];

const faults = shared('faults of databases', () => new WeakSet<object>());

/** Throws on what ended a store's call, and notes whether it is a driver's error. */
export function rethrowNoted(error: unknown): never {
  if (isObject(error) && MARKS.some((keys) => keys.every((key) => key in error))) faults.add(error);
  throw error;
}

/** Whether a store's call ended with this error of its driver, whose message may name a table or a host. */
export function isDatabaseFault(error: unknown): boolean {
  return faults.has(error as object);
}
