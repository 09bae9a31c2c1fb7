import { Container as Inversify, inject, injectable } from 'inversify';
import type { Class, Container } from 'sealed-kinds';
import { container as root } from 'tsyringe';
import { fromInversify } from './adapters/inversify';
import { helpers } from './helpers';
import { kindWith, taking, TenantConfig } from './support';

function takingInInversify(...tokens: Class[]): Class<{ taken: any[] }> {
  class Taking {
    readonly taken: any[];
    constructor(...taken: any[]) {
      this.taken = taken;
    }
  }
  tokens.forEach((token, index) => inject(token)(Taking, undefined, index));
  injectable()(Taking);
  return Taking;
}

function inversifyWith(helper: Class, scope: 'inTransientScope' | 'inSingletonScope'): Container {
  const inversify = new Inversify();
  inversify.bind(helper).toSelf()[scope]();
  return fromInversify(inversify);
}

const containers: [string, (helper: Class) => Container, typeof taking][] = [
  ['tsyringe', () => root.createChildContainer(), taking],
  ['tsyringe, registered', (helper) => root.createChildContainer().register(helper, helper), taking],
  ['tsyringe, as a singleton', (helper) => root.createChildContainer().registerSingleton(helper), taking],
  ['Inversify', () => fromInversify(new Inversify()), takingInInversify],
  ['Inversify, bound', (helper) => inversifyWith(helper, 'inTransientScope'), takingInInversify],
  ['Inversify, as a singleton', (helper) => inversifyWith(helper, 'inSingletonScope'), takingInInversify],
  ['an empty plain container', () => ({ isRegistered: () => false, resolve: () => undefined }), taking],
  ['a plain container', (helper) => ({ isRegistered: (it) => it === helper, resolve: () => new helper() }), taking],
];

describe.each(containers)('a class of data that is no config, in %s', (_, containerFor, take) => {
  function takenBy(concrete: Class<{ taken: any[] }>, helper: Class): any[] {
    const { Providers, resolve, tenant } = kindWith(concrete);
    const container = containerFor(helper);
    Providers.checkConcretes(container, { buildShared: true });
    return resolve(tenant(), container).taken;
  }

  it.each(helpers)('is injected where nothing asks for the config, and beside it: %p', (helper) => {
    expect(takenBy(take(helper), helper)).toStrictEqual([new helper()]);
    expect(takenBy(take(take(helper)), helper)[0].taken).toStrictEqual([new helper()]);
    expect(takenBy(take(helper, TenantConfig), helper)).toStrictEqual([new helper(), new TenantConfig('secret-key')]);
  });
});

it.each(helpers)('lets a singleton take %p', (helper) => {
  const { resolve, tenant } = kindWith(taking('it'));
  const container = root.createChildContainer().registerSingleton('it', taking(helper));
  expect(resolve(tenant(), container).taken[0].taken).toStrictEqual([new helper()]);
});
