import { Container as Inversify } from 'inversify';
import type { Container } from 'sealed-kinds';

export function fromInversify(inversify: Inversify): Container {
  return {
    isRegistered: (token) => inversify.isBound(token),
    resolve: (token) => inversify.get(token),
    childWith(providers) {
      const child = new Inversify({ parent: inversify });
      for (const [token, provide] of providers) child.bind(token).toDynamicValue(provide);
      return child;
    },
  };
}
