import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, HttpStatus } from '@nestjs/common';
import { type Observable, throwError } from 'rxjs';
import { DecodeError, KindError, TransitionError } from '../registry/errors.js';

type Body = { readonly statusCode: HttpStatus } & Record<string, unknown>;

interface Response {
  readonly headersSent?: boolean;
  status(code: number): { send(body: unknown): void };
  end(): void;
}

/**
 * Stands for the errors that a client caused. A stored row that no longer opens and a method that breaks its table
 * are the server's faults: they go on to the other filters, to be logged and answered with 500.
 */
class ClientFault {
  static [Symbol.hasInstance](error: unknown): boolean {
    if (error instanceof DecodeError) return !isAboutStoredData(error);
    if (error instanceof TransitionError) return error.code !== 'TRANSITION_WRONG_TARGET';
    return error instanceof KindError && error.code === 'ROW_NOT_FOUND';
  }
}

/** Answers a `DecodeError` with 400 and its issues, a missing row with 404, and a refused event with 409. */
@Catch(ClientFault)
export class KindExceptionFilter implements ExceptionFilter {
  /** Nest calls this with each error that a client caused. */
  catch(error: KindError, host: ArgumentsHost): Observable<never> | undefined {
    const body = bodyOf(error);
    if (host.getType() === 'rpc') return throwError(() => ({ status: 'error', ...body }));
    if (host.getType() !== 'http') throw new HttpException(body, body.statusCode, { cause: error });
    const response = host.switchToHttp().getResponse<Response>();
    if (response.headersSent) response.end();
    else response.status(body.statusCode).send(body);
    return undefined;
  }
}

// An adapter may wrap the error of `fromStored` in one of its own, to name the column or the job.
function isAboutStoredData({ code, cause }: DecodeError): boolean {
  return code.startsWith('STORED_') || (cause instanceof DecodeError && isAboutStoredData(cause));
}

function bodyOf(error: KindError): Body {
  if (error instanceof DecodeError) return badRequest(error);
  if (error instanceof TransitionError) return conflict(error);
  return { statusCode: HttpStatus.NOT_FOUND, error: 'Not Found', message: error.message, code: error.code };
}

function badRequest({ code, issues }: DecodeError): Body {
  // Worded as ValidationPipe words a nested fault: a message begins with its own field's name.
  const message = issues.map(({ path, message }) => [...path.slice(0, -1), message].join('.'));
  return { statusCode: HttpStatus.BAD_REQUEST, error: 'Bad Request', message, code, issues };
}

function conflict({ message, code, kind, state, event, allowed }: TransitionError): Body {
  return { statusCode: HttpStatus.CONFLICT, error: 'Conflict', message, code, kind, state, event, allowed };
}
