import type { AbstractHttpAdapter } from '@nestjs/core';
import { checkPeer, isObject, patcherOf } from '../../../support/index.js';
import { ENTRY_POINT, patchNestCore } from '../peers.js';
import { encodeVariantsIn } from './encode-variants.js';
import { bodyForCall } from './error-bodies.js';

// What does not come back through an interceptor is encoded where it is sent: the body that a handler gives to
// `@Res()`, an exception's, and whatever a guard or a filter sends.

const patchExpress = patcherOf(ENTRY_POINT, { name: 'express', from: '4.0.0' });

/** Express's `send` hands an object to its `json`, so it needs no patch. */
const JSON_METHODS = ['json', 'jsonp'] as const;

const ENCODES = Symbol.for('sealed-kinds.encodes-on-send');
const ROUTE = Symbol.for('sealed-kinds.route-encoder');
const ENCODED_BODY = Symbol.for('sealed-kinds.encoded-body');
const PAYLOAD = Symbol.for('sealed-kinds.bare-payload');

/** Encodes the variants in a body. That of a route knows the route's serializer options and its `@KindResponse`. */
export type BodyEncoder = (body: unknown, way?: 'returned' | 'sent' | 'thrown') => unknown;

type Send = (this: EncodingResponse, body: unknown, ...rest: unknown[]) => unknown;

/** Express's response, the prototype of those, or Fastify's reply. */
interface EncodingResponse {
  readonly statusCode?: number;
  json?: Send;
  jsonp?: Send;
  send?: Send;
  [ENCODES]?: true;
  [ROUTE]?: BodyEncoder;
  [ENCODED_BODY]?: unknown;
  [PAYLOAD]?: unknown;
}

/** Makes every response of an application encode what it is given. */
export function encodeAllOnSend(adapter: AbstractHttpAdapter): void {
  patchNestCore(
    'HttpAdapter',
    adapter,
    'reply',
    (reply) => (response: EncodingResponse, body, status) =>
      reply.call(adapter, response, encodeFor(response, body, status), status),
  );
  const server = adapter.getInstance();
  if (adapter.getType() === 'express') {
    const prototype: EncodingResponse = server.response;
    for (const method of JSON_METHODS) patchExpress('response', prototype, method, wrapJson);
    prototype[ENCODES] = true;
  }
  if (adapter.getType() !== 'fastify') return;
  server.addHook('onRequest', (_: unknown, reply: EncodingResponse, done: () => void) => {
    if (!reply.send) checkPeer(ENTRY_POINT, { name: 'fastify', from: '4.0.0' }, ['Reply.send']);
    encodeOnSend(reply);
    done();
  });
}

/** Whether a response encodes what it is given. */
export function encodesOnSend(response: object): boolean {
  return ENCODES in response;
}

/** Makes one response encode what a handler gives it, as its route would. */
export function encodeAsRoute(response: EncodingResponse | undefined, encode: BodyEncoder): void {
  if (!isObject(response)) return;
  encodeOnSend(response);
  response[ROUTE] = encode;
}

/** Records a result that encoding has turned into a primitive, as with a bare variant. It must still be sent as JSON. */
export function recordBarePayload(response: EncodingResponse | undefined, result: unknown, body: unknown): void {
  if (isObject(response) && isObject(result) && !isObject(body)) response[PAYLOAD] = body;
}

/** Encodes a body that no route's interceptor has seen. */
export function encodeWithoutRoute(body: unknown): unknown {
  return encodeVariantsIn(body, { isSent: true });
}

/**
 * Wraps the methods of one request's response: Fastify's, or any without `forRoot`. A mock may have none of them.
 * Not through `patcherOf`, whose record of each patched object would slow every request.
 */
function encodeOnSend(response: EncodingResponse): void {
  if (response[ENCODES]) return;
  response[ENCODES] = true;
  if (response.json) for (const method of JSON_METHODS) response[method] &&= wrapJson(response[method]);
  else response.send &&= wrapSend(response.send);
}

function wrapSend(send: Send): Send {
  return function (body, ...rest) {
    // Fastify takes an error as the cue to run the exception filters.
    return send.call(this, body instanceof Error ? body : encodeFor(this, body), ...rest);
  };
}

function wrapJson(send: Send): Send {
  return function (body, ...rest) {
    return send.call(this, encodeFor(this, body), ...rest);
  };
}

function encodeFor(response: EncodingResponse, body: unknown, status = response.statusCode ?? 200): unknown {
  if (body === undefined || body === response[ENCODED_BODY]) return body;
  if (!isObject(body)) return body === response[PAYLOAD] ? asJson(response, body) : body;
  const encode = response[ROUTE];
  const way = status < 400 ? 'sent' : 'thrown';
  const given = bodyForCall(response, body);
  const encoded = encode ? encode(given, way) : encodeWithoutRoute(given);
  return isObject(encoded) || encoded === undefined ? (response[ENCODED_BODY] = encoded) : asJson(response, encoded);
}

/** Express would send a string as HTML, and `null` as nothing. */
function asJson(response: EncodingResponse, payload: unknown): object {
  response[PAYLOAD] = undefined;
  return (response[ENCODED_BODY] = { toJSON: () => payload });
}
