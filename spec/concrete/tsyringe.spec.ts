import 'reflect-metadata';
import type { Class } from 'sealed-kinds';
import {
  container as global,
  delay,
  type DependencyContainer,
  inject,
  injectable,
  injectAll,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  Lifecycle,
} from 'tsyringe';
import { expectFault } from '../support/errors';
import { kindWith, taking } from './support';

let root: DependencyContainer;
beforeEach(() => {
  root = global.createChildContainer();
});

const childOf = (firm: string, parent = root) => parent.createChildContainer().registerInstance('firm', firm);

/** Gives what a new concrete that asks for one token gets in a container. */
function asker(token: unknown) {
  const { resolve, tenant } = kindWith(taking(token));
  return (container: DependencyContainer) => resolve(tenant(), container).taken[0];
}

/** The text at the bottom of nested `taking` classes and lists. */
const firmOf = (held: any): string => (typeof held === 'string' ? held : firmOf(held.taken?.[0] ?? held[0]));

describe("a parent's singleton that needs a child container's provider", () => {
  @injectable()
  class Listing {
    readonly taken: unknown[];
    constructor(@injectAll('inner') all: unknown[]) {
      this.taken = all;
    }
  }
  const Ledger = taking('firm');
  const ask = (from: DependencyContainer) => from.resolve(Ledger);
  const ways: Record<string, () => Class> = {
    directly: () => Ledger,
    'through a transient class': () => taking(Ledger),
    'through a singleton': () => (root.registerSingleton('inner', Ledger), taking('inner')),
    'through a list': () => (root.registerSingleton('inner', Ledger), Listing),
    'through a delay': () => taking(delay(() => Ledger)),
    'through a factory': () => (root.register('inner', { useFactory: ask }), taking('inner')),
    'through a factory that caches for each container': () => (
      root.register('inner', { useFactory: instancePerContainerCachingFactory(ask) }),
      taking('inner')
    ),
    'through a container-scoped class': () => (
      root.register('inner', Ledger, { lifecycle: Lifecycle.ContainerScoped }),
      taking('inner')
    ),
  };

  it.each(Object.entries(ways))('is one for each child: %s', (_, singleton) => {
    root.registerSingleton('it', singleton()).registerInstance('firm', 'head office');
    const [north, south, itIn] = [childOf('north'), childOf('south'), asker('it')];
    expect([north, south, north, root].map(itIn).map(firmOf)).toEqual(['north', 'south', 'north', 'head office']);
    expect(itIn(north)).toBe(north.resolve('it'));
  });

  it('is one for each child as a member of a list', () => {
    root.registerInstance('inner', 'first').registerSingleton('inner', Ledger);
    const lists = [childOf('north'), childOf('south')].map(asker(Listing));
    expect(lists.map(({ taken }) => taken.map(firmOf).join())).toEqual(['first,north', 'first,south']);
  });

  it('is shared by the children of the container that has the provider', () => {
    root.registerSingleton('it', Ledger);
    const north = childOf('north');
    const [one, other] = [north.createChildContainer(), north.createChildContainer()].map(asker('it'));
    expect(one).toBe(other);
  });

  it('stays with the child for which tsyringe itself has built it', () => {
    root.registerSingleton('it', Ledger);
    const [north, south, itIn] = [childOf('north'), childOf('south'), asker('it')];
    const built = north.resolve('it');
    expect(firmOf(itIn(south))).toBe('south');
    expect(itIn(north)).toBe(built);
  });

  it('stays with that child also where the parent has a provider of its own', () => {
    @injectable()
    class Books {
      constructor(@inject('firm') readonly firm: string) {}
    }
    root.registerSingleton('it', Books).registerInstance('firm', 'head office');
    const [north, south, itIn] = [childOf('north'), childOf('south'), asker('it')];
    const built = north.resolve('it');
    expect(itIn(south).firm).toBe('south');
    expect(itIn(north)).toBe(built);
  });

  it.each([false, true])('is refused to a second child where a factory has cached it (nested: %s)', (isNested) => {
    root.register('inner', { useFactory: instanceCachingFactory(ask) }).registerSingleton('it', taking('inner'));
    const [north, itIn] = [childOf('north'), asker(isNested ? 'it' : 'inner')];
    expect([north, north].map(itIn).map(firmOf)).toEqual(['north', 'north']);
    expectFault(() => itIn(childOf('south')), 'RESOLVE_CAPTURED_PROVIDER', `another child container's "firm"`);
  });
});

describe("a parent's singleton stays one for all children", () => {
  it('where it needs nothing of theirs', () => {
    root.registerSingleton('it', taking('region')).registerInstance('region', 'eu');
    expect(new Set([...[childOf('north'), childOf('south')].map(asker('it')), root.resolve('it')]).size).toBe(1);
  });

  it('where the parent has built it with its own providers', () => {
    const built = root.registerSingleton('it', taking('firm')).registerInstance('firm', 'head office').resolve('it');
    expect(asker('it')(childOf('north'))).toBe(built);
  });
});

describe('a concrete of the scope singleton', () => {
  it.each(['clearInstances', 'reset'] as const)('is forgotten by %s', (method) => {
    const { resolve, tenant } = kindWith(class Plain {}, 'singleton');
    const first = resolve(tenant(), root);
    root[method]();
    expect(resolve(tenant(), root)).not.toBe(first);
    expect(resolve(tenant(), root)).toBe(resolve(tenant(), root));
  });

  it('is disposed of with its container, and with no other', async () => {
    const dispose = jest.fn();
    class File {
      dispose = () => dispose();
    }
    const { resolve, tenant } = kindWith(taking(File), 'singleton');
    const child = root.createChildContainer();
    for (const container of [root, child]) resolve(tenant(), container);
    await child.dispose();
    expect(dispose).toHaveBeenCalledTimes(1);
  });
});

it("a list and a factory run the container's callbacks", () => {
  @injectable()
  class Plugged {
    constructor(@injectAll('plugin') _all: unknown[], @inject('made') _made: unknown) {}
  }
  const calls: unknown[] = [];
  root.registerSingleton('plugin', class Plugin {}).register('made', { useFactory: () => 1 });
  for (const token of ['plugin', 'made']) {
    root.beforeResolution(token, (...args) => calls.push(args));
    root.afterResolution(token, (...args) => calls.push(args));
  }
  const { resolve, tenant } = kindWith(Plugged);
  resolve(tenant(), root);
  const ours = calls.splice(0);
  root.resolve(Plugged);
  expect(ours).toEqual(calls);
  expect(ours).toHaveLength(4);
});

it.each([
  ['scoped', 'keeper'],
  ['keeper', 'scoped'],
])(
  'a resolution scope reaches into a class that the container keeps, which is not disposed of (%s first)',
  async (...tokens) => {
    const dispose = jest.fn();
    class Scoped {
      dispose = () => dispose();
    }
    root.register('scoped', Scoped, { lifecycle: Lifecycle.ResolutionScoped });
    root.register('keeper', taking('scoped'), { lifecycle: Lifecycle.ContainerScoped });
    const { Providers, resolve, tenant } = kindWith(taking(...tokens));
    const [first, second] = [tenant(), tenant()];
    expect(resolve(first, root).taken[tokens.indexOf('scoped')]).toBe(root.resolve<any>('keeper').taken[0]);
    await Providers.release(first, root);
    expect(dispose).not.toHaveBeenCalled();
    resolve(second, root);
    await Providers.release(second, root);
    expect(dispose).toHaveBeenCalledTimes(1);
  },
);
