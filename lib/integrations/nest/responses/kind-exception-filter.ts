import type { ServerResponse } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import { type Observable, throwError } from 'rxjs';
import type { KindError } from '../../../support/index.js';
import {
  asGraphqlError,
  asHttpException,
  clientErrorBody,
  type ClientErrorBody,
  isClientError,
} from './client-errors.js';

/** Express's response or Fastify's reply. Fastify gives middleware Node's own response, which has neither member. */
interface Response extends ServerResponse {
  readonly raw?: ServerResponse;
  status?(code: number): { send(body: unknown): void };
}

/** Makes `@Catch` match the errors that a client caused. The server's own go on to the other filters. */
class ClientError {
  static [Symbol.hasInstance](error: unknown): boolean {
    return isClientError(error);
  }
}

/** Answers a `DecodeError` with 400 and its issues, a missing row with 404, and a refused event with 409. */
@Catch(ClientError)
export class KindExceptionFilter implements ExceptionFilter {
  /** Nest calls this with each error that a client caused. */
  catch(error: KindError, host: ArgumentsHost): Observable<never> | undefined {
    const type = host.getType<string>();
    if (type === 'rpc') return throwError(() => ({ status: 'error', ...clientErrorBody(error) }));
    if (type !== 'http') throw type === 'graphql' ? asGraphqlError(error) : asHttpException(error);
    answer(host.switchToHttp().getResponse<Response>(), clientErrorBody(error));
    return undefined;
  }
}

function answer(response: Response, body: ClientErrorBody): void {
  const raw = response.raw ?? response;
  if (raw.headersSent) raw.end();
  else if (response.status) response.status(body.statusCode).send(body);
  else raw.writeHead(body.statusCode, { 'content-type': 'application/json; charset=utf-8' }).end(JSON.stringify(body));
}
