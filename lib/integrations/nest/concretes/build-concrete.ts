import { ContextIdFactory } from '@nestjs/core';
import {
  type BuildStep,
  concretePathOf,
  dependenciesOf,
  type DependencyPath,
  errorAt,
  errors,
  extend,
  isDelayed,
  lifecycle,
  nameOfToken,
  needsValue,
  nothing,
  Planner,
  startBuild,
  type Supplier,
  type TokenLookup,
} from '../../../concrete/index.js';
import type { VariantEntry } from '../../../registry/index.js';
import { type AnyClass, append } from '../../../support/index.js';
import type { HostModule, ReachedProvider } from './host-module.js';
import { injectAsFor } from './nest-internals.js';
import { enterContext, type ServedRequest } from './request-context.js';

/** Where and for whom a concrete is built. */
export interface BuildContext {
  readonly host: HostModule;
  /** Without a request, Nest has no request-scoped providers. */
  readonly served?: ServedRequest;
  /** The token that the concrete is to be provided under, which its dependencies cannot wait for. */
  readonly provides?: unknown;
}

/** Builds a value's concrete with Nest's providers. Returns all that was made for it alone, the concrete last. */
export async function buildConcrete(entry: VariantEntry, value: object, context: BuildContext): Promise<object[]> {
  const planner = new Planner((planner) => new NestSupplier(context, planner), true);
  const step = planner.concrete(concretePathOf(entry, context.host.container));
  await planner.supplier.fetchProviders();
  const build = startBuild(value);
  try {
    step(build);
    return build.parts;
  } catch (error) {
    await lifecycle.abandon(build.parts);
    throw error;
  }
}

/** Nest's providers. They can only be awaited, so they are fetched between planning and building. */
class NestSupplier implements Supplier {
  /** The tokens that each class in the plan takes from Nest. */
  private readonly wanted = new Map<DependencyPath, unknown[]>();
  private readonly fetched = new Map<DependencyPath, unknown[]>();
  private readonly requestScoped: ReachedProvider[] = [];

  constructor(
    private readonly context: BuildContext,
    private readonly planner: Planner,
  ) {}

  provided(path: DependencyPath): BuildStep | undefined {
    const { host, served, provides } = this.context;
    const { token, parent: owner } = path;
    if (!owner || !host.sees(token)) return undefined;
    const cycle = provides === undefined ? undefined : host.waitFor(token, provides);
    if (cycle) throw waitsForItself(cycle.reduce(extend, owner));
    host.refuseEmptyConfig(path);
    const scoped = host.requestScopedBelow(token);
    if (scoped[0] && !served) throw needsRequest(owner, scoped[0]);
    this.requestScoped.push(...scoped);
    const position = this.wanted.get(owner)?.length ?? 0;
    append(this.wanted, owner, token);
    return () => this.fetched.get(owner)?.[position];
  }

  lacking(path: DependencyPath, { optional }: TokenLookup): BuildStep {
    const { token, parent, entry } = path;
    // No module could provide a class that needs the value, so it is built along with the concrete.
    if (!parent || needsValue(token)) return this.planner.construction(path);
    if (optional) return nothing;
    const mayBeConfig = typeof token === 'function' && !entry?.options.config;
    const cure = mayBeConfig ? `, or if it is the value's config, \`config: ${nameOfToken(token)}\` to @Variant` : '';
    const problem = `no module in \`imports\` exports ${nameOfToken(token)}. Add that module to the options given to KindModule${cure}.`;
    throw errorAt('RESOLVE_MISSING_PROVIDER', path, problem);
  }

  checkClass(path: DependencyPath): void {
    const isForTsyringe = dependenciesOf(path.token as AnyClass).some(
      ({ token, multiple, qualifier, transform }) => (multiple && !qualifier) || transform || isDelayed(token),
    );
    if (!isForTsyringe) return;
    const problem = "Nest has no counterpart of tsyringe's @injectAll, @injectWithTransform or delay(). Use @Inject().";
    throw errorAt('RESOLVE_TSYRINGE_ONLY', path, problem);
  }

  async fetchProviders(): Promise<void> {
    const { host, served } = this.context;
    // A new context id lets Nest forget a request's transient providers, and leaves the request untouched.
    let contextId = served && ContextIdFactory.create();
    for (const [owner, tokens] of this.wanted) {
      try {
        const scoped = this.requestScoped.splice(0);
        if (served && scoped.length > 0) contextId = await enterContext(host, served, scoped);
        this.fetched.set(owner, await injectAsFor(host.module, owner.token as AnyClass, tokens, contextId));
      } catch (cause) {
        throw errors.containerFailed(owner, cause);
      }
    }
  }
}

function waitsForItself(path: DependencyPath): Error {
  const problem = `${nameOfToken(path.token)} depends on itself. Inject it with forwardRef(), or move what both sides need into a third provider.`;
  return errorAt('RESOLVE_CIRCULAR', path, problem);
}

function needsRequest(owner: DependencyPath, { tokens }: ReachedProvider): Error {
  const problem = `${nameOfToken(owner.token)} needs a request-scoped provider, but is not being built for a request. Resolve it with KindResolver during one, in the scope "value" or "transient".`;
  return errorAt('RESOLVE_NEEDS_REQUEST', tokens.reduce(extend, owner), problem);
}
