import { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import {
  type CallHandler,
  type CanActivate,
  type ExecutionContext,
  Injectable,
  Logger,
  type NestInterceptor,
} from '@nestjs/common';
import { Observable } from 'rxjs';
import type { HostModule } from './host-module.js';
import { Lifetime } from './lifetime.js';
import type { ServedRequest } from './request-context.js';

/** One request or message, from its arrival until nothing works on it any more. */
interface OpenRequest {
  /** Replaced by the guard, since middleware sees neither Fastify's request nor GraphQL's context. */
  served: ServedRequest | undefined;
  /** The response and the handler each keep it open: a client may hang up while the handler still runs. */
  users: number;
  /** Its concretes, by the module of the resolver that built them. */
  lifetimes?: Map<HostModule, Lifetime>;
}

/** What the running code serves. A handler has a `served` of its own, since one request may hold several operations. */
interface RequestScope {
  readonly open: OpenRequest;
  readonly served?: ServedRequest;
}

/** Knows which request the running code serves, and ends its concretes with it. */
@Injectable()
export class RequestLifetimes implements CanActivate, NestInterceptor {
  private readonly running = new AsyncLocalStorage<RequestScope>();
  private readonly byRequest = new WeakMap<object, OpenRequest>();
  private readonly unfinished = new Set<Lifetime>();
  private readonly ending = new Set<Promise<void>>();

  /** The lifetime of one module's concretes in the request being served, or `undefined` outside one. */
  current(host: HostModule): Lifetime | undefined {
    const open = this.running.getStore()?.open;
    if (!open?.users) return undefined;
    let lifetime = open.lifetimes?.get(host);
    if (!lifetime) {
      lifetime = new Lifetime(() => ({ host, served: this.running.getStore()?.served ?? open.served }));
      (open.lifetimes ??= new Map()).set(host, lifetime);
      this.unfinished.add(lifetime);
    }
    return lifetime;
  }

  /** As HTTP middleware, so that guards and other middleware are inside the request too. */
  enter(request: object, response: EventEmitter, next: () => void): void {
    this.running.run(this.begin(request, response, { request }), next);
  }

  /** In a lazy module, which comes too late for middleware: listens to the HTTP server for later requests. */
  watch(server: EventEmitter | undefined): void {
    // Which object Nest takes for `REQUEST` is not known here, so these have no scoped providers.
    server?.prependListener('request', (request: object, response: EventEmitter) =>
      this.running.enterWith(this.begin(request, response)),
    );
  }

  /** As the first guard, so that the others get the same scoped providers as the handler. It refuses nothing. */
  canActivate(context: ExecutionContext): boolean {
    this.runningIn(context);
    return true;
  }

  /** As an interceptor, for messages, and for HTTP where a body parser has lost the asynchronous context. */
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    // Without operators, which rxjs 7.1 does not export from its entry point.
    return new Observable((subscriber) => {
      const running = this.runningIn(context);
      running.open.users++;
      subscriber.add(() => this.leave(running.open));
      return this.running.run(running, () => next.handle()).subscribe(subscriber);
    });
  }

  /** Gives an effect's concretes a lifetime: that of the request that it runs in, or else one that ends with it. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    const outer = this.running.getStore();
    const running = outer?.open.users ? outer : { open: { served: undefined, users: 0 } };
    running.open.users++;
    try {
      return await this.running.run(running, work);
    } finally {
      await Promise.all(this.leave(running.open));
    }
  }

  /** Ends the requests that outlast the server, and waits for those that are ending. */
  async endAll(): Promise<void> {
    for (const lifetime of this.unfinished) void this.end(lifetime);
    await Promise.all(this.ending);
  }

  private begin(request: object, response: EventEmitter, served?: ServedRequest): RequestScope {
    const open = { served, users: 1 };
    this.byRequest.set(request, open);
    response.once('close', () => this.leave(open));
    return { open };
  }

  private runningIn(context: ExecutionContext): RequestScope {
    const type = context.getType<string>();
    const outer = this.running.getStore();
    if (type !== 'http' && type !== 'graphql') {
      const rpc = context.switchToRpc();
      const served = { request: { data: rpc.getData(), context: rpc.getContext() } };
      return outer?.open.users ? outer : { open: { served, users: 0 } };
    }
    const isGraphql = type === 'graphql';
    // A federation's reference resolver has no arguments ahead of the context.
    const request = context.getArgByIndex(isGraphql ? context.getArgs().length - 2 : 0) ?? {};
    const served = { request, isGraphql };
    const http = isGraphql ? request.req : request;
    // Fastify gives middleware the raw request, and everything else a wrapper.
    const known = this.byRequest.get(http?.raw ?? http) ?? (isGraphql && outer?.open.users ? outer.open : undefined);
    return { open: Object.assign(known ?? { users: 0 }, { served }), served };
  }

  /** When the last user leaves, ends the request's lifetimes. None of the returned promises rejects. */
  private leave(open: OpenRequest): Promise<void>[] {
    if (--open.users > 0) return [];
    const endings = [...(open.lifetimes?.values() ?? [])].map((lifetime) => this.end(lifetime));
    open.lifetimes = undefined;
    return endings;
  }

  private end(lifetime: Lifetime): Promise<void> {
    this.unfinished.delete(lifetime);
    // The response has gone, so there is no caller left to tell.
    const ending = lifetime
      .end()
      .catch((error: unknown) => new Logger('KindResolver').error(error))
      .finally(() => this.ending.delete(ending));
    this.ending.add(ending);
    return ending;
  }
}
