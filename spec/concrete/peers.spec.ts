import { Container as Inversify, inject, injectable } from 'inversify';
import { container as root } from 'tsyringe';
import { fromInversify } from './adapters/inversify';
import { kindWith, taking, TenantConfig } from './support';

const lacking = (name: string, part: string) =>
  expect.objectContaining({
    code: 'PEER_UNSUPPORTED',
    message: expect.stringMatching(new RegExp(`needs ${name} .* but \\d+\\.\\d+\\.\\d+ lacks .*${part}`)),
  });

describe('a tsyringe that lacks a private part is refused with its version', () => {
  const { resolve, tenant } = kindWith(taking('clock'));
  const withClock = () => root.createChildContainer().registerSingleton('clock', class Clock {});

  it.each(['getAllRegistrations', 'executePreResolutionInterceptor', 'construct'])('%s', (key) => {
    const prototype = Object.getPrototypeOf(root);
    const original = prototype[key];
    delete prototype[key];
    try {
      expect(() => resolve(tenant(), withClock())).toThrow(lacking('tsyringe', key));
    } finally {
      prototype[key] = original;
    }
  });

  it('parent', () => {
    const container = withClock();
    Reflect.deleteProperty(container, 'parent');
    expect(() => resolve(tenant(), container)).toThrow(lacking('tsyringe', 'parent'));
  });
});

it("an Inversify that keeps its decorators' records under another key is refused with its version", () => {
  @injectable()
  class Market {
    constructor(@inject(TenantConfig) readonly config: TenantConfig) {}
  }
  const inversify = new Inversify();
  inversify.bind(Market).toSelf();
  const container = fromInversify(inversify);
  const { resolve, tenant } = kindWith(Market);
  resolve(tenant(), container);
  // Inversify has cached its plan by now, so only this package misses the key.
  Reflect.deleteMetadata('@inversifyjs/core/classMetadataReflectKey', Market);
  expect(() => resolve(tenant(), container)).toThrow(lacking('inversify', 'classMetadataReflectKey'));
});

it("takes its patches off a container behind a proxy, so that the application's own calls work as before", () => {
  class Clock {}
  const child = root.createChildContainer().registerSingleton('clock', Clock);
  const proxy = new Proxy(child, { set: (target, key, value) => Reflect.set(target, key, value) });
  const { resolve, tenant } = kindWith(taking('clock'));
  resolve(tenant(), proxy);
  expect(Object.keys(child).filter((key) => typeof (child as any)[key] === 'function')).toEqual([]);
});
