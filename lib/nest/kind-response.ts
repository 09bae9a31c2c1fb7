import { kindOf, type KindTable, tables } from '../registry/table.js';
import { checkSubject, type Subject } from './subject.js';
import { describeResponse, whenDecorated } from './swagger/operations.js';

const PROMISED = 'sealed-kinds:responses';

/** The options of {@link KindResponse}. */
export interface KindResponseOptions {
  /** The response is an array of variants. */
  as?: 'array';
  /** Default: the route's own status, which is that of `@HttpCode`, else 201 for POST, else 200. */
  status?: number;
  /** What Swagger says about the response. */
  description?: string;
}

/**
 * Tells Swagger that a route answers with a kind. `KindInterceptor` encodes with or without it, but needs it to write
 * the leaf of an inner kind in an outer kind's layout.
 *
 * @param kind - A kind's handle, or one variant's class.
 * @example `@KindResponse(Orders, { as: 'array' }) @Get() list(): Order[] {}`
 */
export function KindResponse(kind: Subject, options: KindResponseOptions = {}): MethodDecorator {
  checkSubject(kind, '@KindResponse');
  return (target, key) =>
    whenDecorated(target, key, (handler) => {
      Reflect.defineMetadata(PROMISED, [...(Reflect.getMetadata(PROMISED, handler) ?? []), kind], handler);
      describeResponse(handler, kind, options);
    });
}

/** The kinds that {@link KindResponse} names on a handler. */
export function promisedKinds(handler: object): KindTable[] {
  const subjects: Subject[] = Reflect.getMetadata(PROMISED, handler) ?? [];
  return subjects.flatMap((subject) => tables.get(kindOf(subject)) ?? []);
}
