import type { AbstractHttpAdapter } from '@nestjs/core';
import { isObject } from '../../../support/index.js';
import { encodeVariantsIn } from './encode-variants.js';
import { bodyFor } from './error-bodies.js';

// What does not come back through an interceptor is encoded where it is sent: the body that a handler gives to
// `@Res()`, an exception's, and whatever a guard or a filter sends.

const ENCODES = Symbol.for('sealed-kinds.encodes-on-send');
const ROUTE = Symbol.for('sealed-kinds.route-encoder');
const ENCODED = Symbol.for('sealed-kinds.encoded-body');
const PAYLOAD = Symbol.for('sealed-kinds.bare-payload');

/** Encodes the variants in a body. A route's own knows its options, and the kinds that it answers with. */
export type BodyEncoder = (body: unknown, way?: 'returned' | 'sent' | 'thrown') => unknown;

type Send = (this: Response, body: unknown, ...rest: unknown[]) => unknown;

/** Express's response, the prototype of those, or Fastify's reply. */
interface Response {
  readonly statusCode?: number;
  json?: Send;
  jsonp?: Send;
  send?: Send;
  [ENCODES]?: true;
  [ROUTE]?: BodyEncoder;
  [ENCODED]?: unknown;
  [PAYLOAD]?: unknown;
}

/** Makes every response of an application encode what it is given. */
export function encodeAllOnSend(adapter: AbstractHttpAdapter): void {
  const reply = adapter.reply.bind(adapter);
  adapter.reply = (response: Response, body: unknown, status?: number): unknown =>
    reply(response, encodeFor(response, body, status), status);
  const server = adapter.getInstance();
  if (adapter.getType() === 'express') encodeOnSend(server.response);
  if (adapter.getType() !== 'fastify') return;
  server.addHook('onRequest', (_: unknown, response: Response, done: () => void) => {
    encodeOnSend(response);
    done();
  });
}

/** Whether a response encodes what it is given. */
export function encodesOnSend(response: object): boolean {
  return ENCODES in response;
}

/** Makes one response encode what a handler gives it, as its route would. */
export function encodeAsRoute(response: Response | undefined, encode: BodyEncoder): void {
  if (!isObject(response)) return;
  encodeOnSend(response);
  response[ROUTE] = encode;
}

/** Notes a result that was an object until it was encoded, as a bare variant is. It is still to be sent as JSON. */
export function notePayload(response: Response | undefined, result: unknown, body: unknown): void {
  if (isObject(response) && isObject(result) && !isObject(body)) response[PAYLOAD] = body;
}

/** Encodes a body that no route's interceptor has seen. */
export function encodeAlone(body: unknown): unknown {
  return encodeVariantsIn(body, { isSent: true });
}

function encodeOnSend(response: Response): void {
  if (response[ENCODES]) return;
  response[ENCODES] = true;
  // Express's `send` hands an object to its `json`.
  for (const method of response.json ? (['json', 'jsonp'] as const) : (['send'] as const)) {
    const send = response[method];
    if (!send) continue;
    response[method] = function (body, ...rest) {
      // Fastify takes an error as the cue to run the exception filters.
      return send.call(this, method === 'send' && body instanceof Error ? body : encodeFor(this, body), ...rest);
    };
  }
}

function encodeFor(response: Response, body: unknown, status = response.statusCode ?? 200): unknown {
  if (body === undefined || body === response[ENCODED]) return body;
  if (!isObject(body)) return body === response[PAYLOAD] ? asJson(response, body) : body;
  const encode = response[ROUTE];
  const way = status < 400 ? 'sent' : 'thrown';
  const given = bodyFor(response, body);
  const encoded = encode ? encode(given, way) : encodeAlone(given);
  return isObject(encoded) || encoded === undefined ? (response[ENCODED] = encoded) : asJson(response, encoded);
}

/** Express would send a string as HTML, and `null` as nothing. */
function asJson(response: Response, payload: unknown): object {
  response[PAYLOAD] = undefined;
  return (response[ENCODED] = { toJSON: () => payload });
}
