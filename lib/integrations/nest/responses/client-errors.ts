import { HttpException, HttpStatus } from '@nestjs/common';
import { DecodeError, KindError, lineage, TransitionError } from '../../../support/index.js';

/** The body of the response to an error that a client caused. */
export type ClientErrorBody = { readonly statusCode: HttpStatus; readonly code: string } & Record<string, unknown>;

/**
 * Whether a client caused an error. A stored row that cannot be restored, and an event's method that returns an
 * undeclared state, are the server's errors.
 */
export function isClientError(error: unknown): error is KindError {
  if (error instanceof DecodeError) return !isAboutStoredData(error);
  if (error instanceof TransitionError) return error.code !== 'TRANSITION_WRONG_TARGET';
  return error instanceof KindError && error.code === 'ROW_NOT_FOUND';
}

// An adapter may wrap the error of `fromStored` in one of its own, to name the column or the job.
function isAboutStoredData({ code, cause }: DecodeError): boolean {
  return code.startsWith('STORED_') || (cause instanceof DecodeError && isAboutStoredData(cause));
}

/** The body of the response to a client's error. */
export function clientErrorBody(error: KindError): ClientErrorBody {
  if (error instanceof DecodeError) return badRequest(error);
  if (error instanceof TransitionError) return conflict(error);
  return { statusCode: HttpStatus.NOT_FOUND, error: 'Not Found', message: error.message, code: error.code };
}

function badRequest({ code, issues }: DecodeError): ClientErrorBody {
  // Worded as ValidationPipe words a nested fault: a message begins with its own field's name.
  const message = issues.map(({ path, message }) => [...path.slice(0, -1), message].join('.'));
  return { statusCode: HttpStatus.BAD_REQUEST, error: 'Bad Request', message, code, issues };
}

function conflict({ message, code, kind, state, event, allowed, reason }: TransitionError): ClientErrorBody {
  const body = { statusCode: HttpStatus.CONFLICT, error: 'Conflict', message, code, kind, state, event, allowed };
  return reason === undefined ? body : { ...body, reason };
}

/** A client's error as an `HttpException`, which has the error's fields and passes its `instanceof` too. */
export function asHttpException(error: KindError): HttpException {
  const body = clientErrorBody(error);
  const { name, message, stack } = error;
  const exception = new HttpException(body, body.statusCode, { cause: error });
  // Errors are known by a brand, which their prototypes hold under a symbol.
  const brands = lineage(error.constructor).flatMap(({ prototype }) => Object.getOwnPropertySymbols(prototype));
  for (const brand of brands) Object.defineProperty(exception, brand, { value: Reflect.get(error, brand) });
  return Object.assign(exception, error, { name, message, stack });
}

/**
 * A client's error as GraphQL reports it. Any error with `extensions` will do, so graphql need not be loaded.
 * `originalError` is where Nest's drivers put the body of an `HttpException`.
 */
export function asGraphqlError(error: KindError): Error {
  const body = clientErrorBody(error);
  const details = Object.entries(body).filter(([key]) => !['statusCode', 'error', 'message'].includes(key));
  const extensions = { ...Object.fromEntries(details), status: body.statusCode, originalError: body };
  return Object.assign(new Error(error.message, { cause: error }), { extensions });
}
