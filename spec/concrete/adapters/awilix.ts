import { asClass, type AwilixContainer } from 'awilix';
import type { Container } from 'sealed-kinds';

export function fromAwilix(scope: AwilixContainer): Container {
  return {
    isRegistered: (token) => typeof token !== 'function' && scope.hasRegistration(token),
    resolve: (token) => (typeof token === 'function' ? undefined : scope.resolve(token)),
    factoryOf(token) {
      const resolver = typeof token === 'function' ? asClass(token) : scope.getRegistration(token);
      if (!resolver || (resolver.lifetime ?? 'TRANSIENT') !== 'TRANSIENT') return undefined;
      return (resolve) =>
        resolver.resolve({ ...scope, resolve, cradle: new Proxy(scope.cradle, { get: (_, name) => resolve(name) }) });
    },
  };
}
