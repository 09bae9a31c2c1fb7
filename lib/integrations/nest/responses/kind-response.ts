import { type KindShape, shapeOfSubject } from '../../../model/index.js';
import { ENTRY, kindOf, tables } from '../../../registry/index.js';
import { checkSubject, type Subject } from '../subject.js';
import { describeResponse, whenDecorated } from '../swagger/operations.js';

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
 * the leaf of an inner kind in an outer kind's layout, and to take hidden fields out of plain data, such as a cache's.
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

const promised = new WeakMap<object, KindShape[]>();

/** The kinds and variants that {@link KindResponse} names on a handler. */
export function promisedKinds(handler: object): readonly KindShape[] {
  let shapes = promised.get(handler);
  if (!shapes) {
    const subjects: Subject[] = Reflect.getMetadata(PROMISED, handler) ?? [];
    const sealed = subjects.filter((subject) => tables.has(kindOf(subject)) || ENTRY in kindOf(subject).prototype);
    promised.set(handler, (shapes = sealed.map(shapeOfSubject).filter((shape) => shape.is === 'kind')));
  }
  return shapes;
}
