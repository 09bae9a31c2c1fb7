import type { ContextId } from '@nestjs/core';
import { blueprintOf, type Dependency } from '../concrete/blueprint.js';
import { holdingsOf } from '../concrete/holdings.js';
import { abandon } from '../concrete/lifecycle.js';
import { circular, containerFailed, tokenUnknown } from '../concrete/problems.js';
import { rootOf } from '../concrete/resolve.js';
import { extend, failure, loops, nameOfToken, type Trail } from '../concrete/trail.js';
import { isDelayed } from '../concrete/tsyringe.js';
import { isValuePart, valuePartReader } from '../concrete/value-parts.js';
import type { VariantEntry } from '../registry/table.js';
import type { AnyClass, Class } from '../registry/types.js';
import type { HostModule } from './host-module.js';

/** Where and for whom a concrete is built. */
export interface Site {
  readonly host: HostModule;
  /** The request's context, without which Nest has no request-scoped providers. */
  readonly contextId?: ContextId;
  /** The token that the concrete is to be provided under, which its dependencies cannot wait for. */
  readonly provides?: unknown;
}

type Source = (value: object, parts: object[]) => unknown;

/** Builds a value's concrete with Nest's providers. Returns all that was made for it alone, the concrete last. */
export async function buildConcrete(entry: VariantEntry, value: object, site: Site): Promise<object[]> {
  const build = planClass(rootOf(entry, holdingsOf(site.host.container)), site);
  const parts: object[] = [];
  try {
    await build(value, parts);
    return parts;
  } catch (error) {
    await abandon(parts);
    throw error;
  }
}

function planClass(trail: Trail, site: Site): Source {
  if (loops(trail)) throw circular(trail);
  const target = trail.token as Class<Record<PropertyKey, unknown>>;
  const { parameters, properties } = blueprintOf(target);
  const dependencies = [...parameters, ...properties];
  const sources = dependencies.map((dependency) => planDependency(dependency, trail, site));
  const nestTokens = dependencies.filter((_, index) => sources[index] === 'nest').map(({ token }) => token);
  return async (value, parts) => {
    const injected = await site.host.inject(target, nestTokens, site.contextId).catch((cause: unknown) => {
      throw nestFailed(trail, cause);
    });
    const args: unknown[] = [];
    for (const source of sources) args.push(source === 'nest' ? injected.shift() : await source(value, parts));
    const instance = new target(...args.splice(0, parameters.length));
    for (const { slot } of properties) instance[slot] = args.shift() ?? instance[slot];
    parts.push(instance);
    return instance;
  };
}

function planDependency(dependency: Dependency, owner: Trail, site: Site): Source | 'nest' {
  const { token, gap, optional } = dependency;
  if (gap && !optional) throw tokenUnknown(owner, dependency);
  if (gap) return () => undefined;
  const trail = extend(owner, token);
  if (dependency.multiple || dependency.transform || isDelayed(token)) {
    const problem = "Nest has no counterpart of tsyringe's @injectAll, @injectWithTransform or delay(). Use @Inject().";
    throw failure('RESOLVE_TSYRINGE_ONLY', owner, problem);
  }
  if (token !== trail.entry?.options.config && site.host.sees(token)) {
    const cycle = site.provides === undefined ? undefined : site.host.waitFor(token, site.provides);
    if (cycle) throw waitsForItself(cycle.reduce(extend, owner));
    return 'nest';
  }
  const read = valuePartReader(trail);
  if (read) return read;
  // No module could provide a class that needs the value, so it is built along with the concrete.
  if (needsValue(token, new Set())) return planClass(trail, site);
  if (optional) return () => undefined;
  const mayBeConfig = typeof token === 'function' && !trail.entry?.options.config;
  const cure = mayBeConfig ? `, or if it is the value's config, \`config: ${nameOfToken(token)}\` to @Variant` : '';
  const problem = `no module in \`imports\` exports ${nameOfToken(token)}. Add that module to the options given to KindModule${cure}.`;
  throw failure('RESOLVE_MISSING_PROVIDER', trail, problem);
}

function needsValue(token: unknown, seen: Set<unknown>): boolean {
  if (isValuePart(token)) return true;
  if (typeof token !== 'function' || seen.has(token)) return false;
  seen.add(token);
  const { parameters, properties } = blueprintOf(token as AnyClass);
  return [...parameters, ...properties].some((dependency) => needsValue(dependency.token, seen));
}

function waitsForItself(trail: Trail): Error {
  const problem = `${nameOfToken(trail.token)} depends on itself. Inject it with forwardRef(), or move what both sides need into a third provider.`;
  return failure('RESOLVE_CIRCULAR', trail, problem);
}

function nestFailed(trail: Trail, cause: unknown): Error {
  // Nest does not export this class from its entry point.
  if ((cause as object | undefined)?.constructor.name !== 'RequestScopedCreateException') {
    return containerFailed(trail, cause);
  }
  const problem = `${nameOfToken(trail.token)} needs a request-scoped provider, but is not being built for a request. Resolve it with KindResolver during one, in the scope "value" or "transient".`;
  return failure('RESOLVE_NEEDS_REQUEST', trail, problem, { cause });
}
