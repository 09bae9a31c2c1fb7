import { checkSubject, type Subject } from './subject.js';
import { describeResponse, whenDecorated } from './swagger/operations.js';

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
 * Tells Swagger that a route answers with a kind. `KindInterceptor` does the encoding, with or without it.
 *
 * @param kind - A kind's handle, or one variant's class.
 * @example `@KindResponse(Orders, { as: 'array' }) @Get() list(): Order[] {}`
 */
export function KindResponse(kind: Subject, options: KindResponseOptions = {}): MethodDecorator {
  checkSubject(kind, '@KindResponse');
  return (target, key) => whenDecorated(target, key, (handler) => describeResponse(handler, kind, options));
}
