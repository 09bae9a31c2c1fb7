import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Class, type Container, Kind, seal, Variant, type VariantOptions } from 'sealed-kinds';
import { inject, injectable } from 'tsyringe';
import { expectFault } from '../support/errors';
import { textOf } from '../support/pages';

export class TenantConfig {
  constructor(readonly apiKey = 'empty') {}
}

/** Seals a kind whose one variant has this concrete and, unless it is a singleton, a `TenantConfig`. */
export function kindWith<T>(concrete: Class<T>, scope: VariantOptions<object>['scope'] = 'value') {
  @Kind()
  abstract class Provider {}

  @Variant(Provider, { concrete, scope, ...(scope === 'singleton' ? {} : { config: TenantConfig }) })
  class Tenant extends Provider {
    constructor(readonly config = new TenantConfig()) {
      super();
    }
  }

  const Providers = seal(Provider, { tenant: Tenant });
  return {
    Providers,
    Tenant,
    tenant: (apiKey = 'secret-key') => new Tenant(new TenantConfig(apiKey)),
    resolve: Providers.resolve as (...args: Parameters<typeof Providers.resolve>) => T,
    resolveAsync: Providers.resolveAsync as (...args: Parameters<typeof Providers.resolve>) => Promise<T>,
  };
}

/** Expects both `checkConcretes` and `resolve` to refuse a concrete, with this code and these words. */
export function expectRefusal(concrete: Class, container: Container | undefined, code: string, words: string) {
  const { Providers, resolve, tenant } = kindWith(concrete);
  expectFault(() => Providers.checkConcretes(container), code, words);
  expectFault(() => resolve(tenant(), container), code, words);
}

/** Expects the manual to show an adapter just as the tests run it. */
export function expectInManual(adapter: string) {
  expect(textOf('docs/concretes.md')).toContain(readFileSync(join(__dirname, 'adapters', `${adapter}.ts`), 'utf8'));
}

/** A class whose constructor asks for these tokens, and keeps what it is given. */
export function taking(...tokens: any[]): Class<{ taken: any[] }> {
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
