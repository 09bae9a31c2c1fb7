import { type KindShape, shapeOfSubject } from '../../../model/index.js';
import { ENTRY, kindOf, tables } from '../../../registry/index.js';
import { perObject } from '../../../support/index.js';
import { checkSubject, type Subject } from '../subject.js';
import { describeResponse, whenDecorated } from '../swagger/operations.js';

const RESPONSE_KINDS = 'sealed-kinds:responses';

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
 * a variant of an inner kind in an outer kind's layout, and to take hidden fields out of plain data, such as a cache's.
 *
 * Plain data without a tag is taken for the variants that have most of its keys. A `@Transform` runs on plain data only
 * if a hidden or renamed key shows that it was never encoded, so cache what `toStored` gives.
 *
 * @param kind - A kind's handle, or one variant's class.
 * @example `@KindResponse(Orders, { as: 'array' }) @Get() list(): Order[] {}`
 */
export function KindResponse(kind: Subject, options: KindResponseOptions = {}): MethodDecorator {
  checkSubject(kind, '@KindResponse');
  return (target, key) =>
    whenDecorated(target, key, (handler) => {
      Reflect.defineMetadata(RESPONSE_KINDS, [...(Reflect.getMetadata(RESPONSE_KINDS, handler) ?? []), kind], handler);
      describeResponse(handler, kind, options);
    });
}

/** The kinds and variants that {@link KindResponse} names on a handler. */
export const declaredResponseKinds = perObject((handler: object): readonly KindShape[] => {
  const subjects: Subject[] = Reflect.getMetadata(RESPONSE_KINDS, handler) ?? [];
  const sealed = subjects.filter((subject) => tables.has(kindOf(subject)) || ENTRY in kindOf(subject).prototype);
  return sealed.map(shapeOfSubject).filter((shape) => shape.is === 'kind');
});
