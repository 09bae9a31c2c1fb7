import { EncodeError, isObject, shared } from '../support/index.js';

/** Where drivers put a statement's parameters, and the row that PostgreSQL quotes when a constraint refuses it. */
const VALUE_KEYS = ['parameters', 'params', 'args', 'detail', 'where'];
/** Where drivers put the error that they wrap. */
const INNER_ERROR_KEYS = ['cause', 'driverError', 'meta', 'driverAdapterError'];
/** The `detail` of a unique or foreign key holds only that key, and programs read it. */
const KEY_VIOLATIONS: readonly unknown[] = ['23505', '23503'];
const [DATA_EXCEPTION, NOT_NULL_VIOLATION] = ['22', '23502'];

/** Rethrows a driver's error without its parameters and row. Those may have secrets, and errors get logged. */
export function rethrowWithoutValues(error: unknown): never {
  throw stripValues(error, KEY_VIOLATIONS);
}

/**
 * The same for a write of mapped columns. There a unique key may be a secret too, and PostgreSQL's message quotes a
 * value that its column refuses.
 *
 * @param columns - What messages call the columns that were written.
 */
export function rethrowForColumns(error: unknown, columns: readonly string[]): never {
  const { code, message } = serverErrorOf(error);
  if (!String(code).startsWith(DATA_EXCEPTION) && code !== NOT_NULL_VIOLATION) throw stripValues(error, []);
  const reason =
    code === NOT_NULL_VIOLATION ? message : `one of them has a value that its type refuses (SQLSTATE ${code})`;
  throw new EncodeError(
    'COLUMN_VALUE_REFUSED',
    `${columns.join(', ')} cannot be written: ${reason}. Give the field a value that fits, or change the column with a migration.`,
  );
}

function stripValues(error: unknown, keptDetails: readonly unknown[]): unknown {
  const found = new Set([error]);
  for (const part of found) {
    if (!isObject(part)) continue;
    const isKeyViolation = keptDetails.includes(Reflect.get(part, 'code'));
    for (const key of VALUE_KEYS) if (key !== 'detail' || !isKeyViolation) remove(part, key);
    for (const key of INNER_ERROR_KEYS) found.add(Reflect.get(part, key));
  }
  return error;
}

function remove(error: object, key: string): void {
  if (Reflect.deleteProperty(error, key)) return;
  // postgres.js defines `parameters` and `args` as not deletable, so the arrays are emptied.
  const list: unknown = Reflect.get(error, key);
  if (Array.isArray(list)) Reflect.set(list, 'length', 0);
}

/** An error that has all the keys of one list is from PostgreSQL, a socket, postgres.js, TypeORM, Drizzle or Prisma. */
const DRIVER_ERROR_KEYS = [
  ['severity'],
  ['syscall'],
  ['errno', 'address'],
  ['driverError'],
  ['query', 'cause'],
  ['clientVersion'],
];

const driverErrors = shared('faults of databases', () => new WeakSet<object>());

/** Rethrows the error of a store's call. A driver's error is first marked for {@link isDatabaseFault}. */
export function markDriverErrorAndRethrow(error: unknown): never {
  if (isObject(error) && DRIVER_ERROR_KEYS.some((keys) => keys.every((key) => key in error))) driverErrors.add(error);
  throw error;
}

/** Whether a store's call ended with this error of its driver, whose message may name a table or a host. */
export function isDatabaseFault(error: unknown): boolean {
  return driverErrors.has(error as object);
}

interface ServerError {
  readonly code?: string | undefined;
  readonly message?: string | undefined;
}

/** PostgreSQL's own code and message. Prisma wraps them, in one way with a driver adapter and in another without. */
export function serverErrorOf(error: unknown): ServerError {
  type Wrapped = { driverAdapterError?: { cause?: { originalCode?: string; originalMessage?: string } } };
  const { meta, code, message } = (error ?? {}) as ServerError & { meta?: ServerError & Wrapped };
  const adapted = meta?.driverAdapterError?.cause;
  return adapted ? { code: adapted.originalCode, message: adapted.originalMessage } : (meta ?? { code, message });
}
