import { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  Logger,
  type NestInterceptor,
} from '@nestjs/common';
import { type ContextId, ContextIdFactory } from '@nestjs/core';
import { defer, finalize, type Observable } from 'rxjs';
import { HostModule } from './host-module.js';
import { Lifetime } from './lifetime.js';

interface Visit {
  /** What Nest's `REQUEST` token stands for. */
  request: object;
  /** The response and the handler each hold the visit open: a client may hang up while the handler still runs. */
  holds: number;
  lifetime?: Lifetime;
}

/** Knows which request the running code serves, and ends its concretes with it. */
@Injectable()
export class RequestLifetimes implements NestInterceptor {
  private readonly running = new AsyncLocalStorage<Visit>();
  private readonly byRequest = new WeakMap<object, Visit>();
  private readonly unfinished = new Set<Lifetime>();
  private readonly ending = new Set<Promise<void>>();

  constructor(@Inject(HostModule) private readonly host: HostModule) {}

  /** The lifetime of the request being served, or `undefined` outside one. */
  current(): Lifetime | undefined {
    const visit = this.running.getStore();
    if (!visit?.holds) return undefined;
    if (!visit.lifetime) {
      let contextId: ContextId | undefined;
      visit.lifetime = new Lifetime(() => ({ host: this.host, contextId: (contextId ??= this.contextOf(visit)) }));
      this.unfinished.add(visit.lifetime);
    }
    return visit.lifetime;
  }

  /** As HTTP middleware, so that guards and other middleware are inside the request too. */
  enter(request: object, response: EventEmitter, next: () => void): void {
    const visit = { request, holds: 1 };
    this.byRequest.set(request, visit);
    response.once('close', () => this.leave(visit));
    this.running.run(visit, next);
  }

  /** As an interceptor, for messages, and for HTTP where a body parser has lost the asynchronous context. */
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return defer(() => {
      const visit = this.visitOf(context);
      visit.holds++;
      return this.running.run(visit, () => next.handle()).pipe(finalize(() => this.leave(visit)));
    });
  }

  /** Ends the requests that outlast the server, and waits for those that are ending. */
  async endAll(): Promise<void> {
    for (const lifetime of this.unfinished) this.end(lifetime);
    await Promise.all(this.ending);
  }

  private visitOf(context: ExecutionContext): Visit {
    if (context.getType() !== 'http') {
      const outer = this.running.getStore();
      const rpc = context.switchToRpc();
      return outer?.holds ? outer : { request: { data: rpc.getData(), context: rpc.getContext() }, holds: 0 };
    }
    // Fastify gives middleware the raw request, and everything else a wrapper.
    const request = context.switchToHttp().getRequest<{ raw?: object }>();
    return Object.assign(this.byRequest.get(request.raw ?? request) ?? { holds: 0 }, { request });
  }

  private contextOf({ request }: Visit): ContextId {
    const contextId = ContextIdFactory.getByRequest(request);
    this.host.ref.registerRequestByContextId(request, contextId);
    return contextId;
  }

  private leave(visit: Visit): void {
    if (--visit.holds > 0 || !visit.lifetime) return;
    this.end(visit.lifetime);
    visit.lifetime = undefined;
  }

  private end(lifetime: Lifetime): void {
    this.unfinished.delete(lifetime);
    // The response has gone, so there is no caller left to tell.
    const ending = lifetime
      .end()
      .catch((error: unknown) => new Logger('KindResolver').error(error))
      .finally(() => this.ending.delete(ending));
    this.ending.add(ending);
  }
}
