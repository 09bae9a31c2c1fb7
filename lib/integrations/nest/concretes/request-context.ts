import { type ContextId, ContextIdFactory, REQUEST } from '@nestjs/core';
import type { HostModule, ReachedProvider } from './host-module.js';
import { attachContextId, attachedContextId, refOf } from './nest-internals.js';

/** The value of Nest's `REQUEST` token: an HTTP request, a message, or the context of a GraphQL operation. */
export interface ServedRequest {
  readonly request: object;
  readonly isGraphql?: boolean;
}

/**
 * The context in which Nest keeps a request's scoped providers, ready for `needed` to be injected. Where the
 * request has none yet, a new one is attached to it, which Nest then uses too.
 */
export async function enterContext(
  host: HostModule,
  served: ServedRequest,
  needed: ReachedProvider[],
): Promise<ContextId> {
  const { request, isGraphql } = served;
  const contextId = isGraphql
    ? (attachedContextId(request) ??
      attachedContextId((request as { req?: { raw?: object } }).req?.raw) ??
      ContextIdFactory.getByRequest(request, ['req']))
    : ContextIdFactory.getByRequest(request);
  attachContextId(request, contextId);
  const { payload } = contextId;
  // The same `REQUEST` that Nest itself registers for a resolver or a controller.
  host.ref.registerRequestByContextId(isGraphql ? (payload ?? request) : Object.assign(request, payload), contextId);
  if (payload !== undefined) await buildDurable(host, contextId, needed);
  return contextId;
}

/** Older versions of Nest give a durable provider the `REQUEST` of whatever asks for it first, not the tenant's payload. */
async function buildDurable(host: HostModule, contextId: ContextId, needed: ReachedProvider[]): Promise<void> {
  const withPayload: ContextId = {
    ...contextId,
    getParent: (info) => (info.token === REQUEST ? withPayload : (contextId.getParent?.(info) ?? contextId)),
  };
  host.ref.registerRequestByContextId(contextId.payload, withPayload);
  for (const { provider, tokens } of needed) {
    if (provider.isDurable)
      await refOf(provider.module).resolve(tokens.at(-1) as string, withPayload, { strict: true });
  }
}
