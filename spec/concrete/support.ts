import { type Class, Kind, seal, Variant, type VariantOptions } from 'sealed-kinds';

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
