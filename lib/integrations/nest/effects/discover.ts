import { ContextIdFactory, type ModuleRef } from '@nestjs/core';
import { effectKindOf, type EffectsProvider, hasMoveHandlers, type Machine, machineOf } from '../../../moves/index.js';
import type { KindTable } from '../../../registry/index.js';
import { type AnyClass, classOf, type DefinitionFault, isObject, nameOf, throwFaults } from '../../../support/index.js';
import { type ModuleRecord, refOf } from '../concretes/nest-internals.js';
import { RequestLifetimes } from '../concretes/request-lifetimes.js';

type Wrapper = NonNullable<ReturnType<ModuleRecord['providers']['get']>>;

/** The stores in some modules, and the classes there that handle moves. */
export interface Discovered {
  readonly machines: ReadonlySet<Machine>;
  readonly providers: ReadonlyMap<AnyClass, EffectsProvider>;
}

/** Finds the stores and the handler classes in modules, which Nest need not have built yet. */
export function discoverEffects(modules: Iterable<ModuleRecord>): Discovered {
  const machines = new Set<Machine>();
  // A class that two modules list, or that has an alias, handles each move once.
  const providers = new Map<AnyClass, EffectsProvider>();
  // Each `KindResolver` has its own, and a handler may use any of them.
  const lifetimes: RequestLifetimes[] = [];
  const around = (call: () => Promise<unknown>): Promise<unknown> =>
    lifetimes.reduce((inner, lifetime) => () => lifetime.during(inner), call)();
  for (const module of modules) {
    for (const wrapper of [...module.providers.values(), ...module.controllers.values()]) {
      if (wrapper.isAlias) continue;
      const machine = machineOf(wrapper.instance);
      if (machine) machines.add(machine);
      if (wrapper.token === RequestLifetimes) lifetimes.push(wrapper.instance as RequestLifetimes);
      const target = classBehind(wrapper);
      if (!target || providers.has(target) || !hasMoveHandlers(target)) continue;
      const moduleRef = refOf(module);
      providers.set(target, { target, instance: () => instanceOf(wrapper, moduleRef), around });
    }
  }
  return { machines, providers };
}

/** The stores of an application, each with the `@Effects` providers of its kind. */
export function effectsByMachine({ machines, providers }: Discovered): Map<Machine, EffectsProvider[]> {
  const kinds = new Set([...machines].map(({ kind }) => kind));
  throwFaults(
    'Some effects would never run.',
    [...providers.keys()].flatMap((target) => faultsOf(target, kinds)),
  );
  const providersOf = ({ kind }: Machine): EffectsProvider[] =>
    [...providers.values()].filter(({ target }) => effectKindOf(target) === kind);
  return new Map([...machines].map((machine) => [machine, providersOf(machine)]));
}

// Must not call `isDependencyTreeStatic`: Nest would cache its answer, which is wrong before the provider is built.
function classBehind(wrapper: Wrapper): AnyClass | undefined {
  const declared: unknown = wrapper.inject ? wrapper.token : wrapper.metatype;
  return classOfInstance(wrapper.instance) ?? (typeof declared === 'function' ? (declared as AnyClass) : undefined);
}

function classOfInstance(instance: unknown): AnyClass | undefined {
  try {
    return isObject(instance) ? classOf(instance) : undefined;
  } catch {
    // A proxy provider, such as those of nestjs-cls, may throw when it is read outside a request.
    return undefined;
  }
}

/** A scoped provider is built anew for each call, as for a request. */
function instanceOf(wrapper: Wrapper, moduleRef: ModuleRef): object | Promise<object> {
  if (wrapper.isDependencyTreeStatic() && !wrapper.isTransient) return wrapper.instance as object;
  return moduleRef.resolve<unknown, object>(wrapper.token, ContextIdFactory.create(), { strict: true });
}

function faultsOf(target: AnyClass, kindsWithStores: ReadonlySet<KindTable>): DefinitionFault[] {
  const kind = effectKindOf(target);
  if (!kind) {
    const message = `${nameOf(target)} has an @OnMove or @AfterMove method, but no kind. Add @Effects() with the kind's handle to the class.`;
    return [{ code: 'EFFECTS_UNDECLARED', message }];
  }
  if (kindsWithStores.has(kind)) return [];
  const message = `${nameOf(target)} handles the moves of ${kind.name}, but no provider is a store of that kind. Provide the store as a singleton, and inject it where rows are moved.`;
  return [{ code: 'EFFECTS_WITHOUT_STORE', message }];
}
