import { append, bareUse, DefinitionError, shared } from '../support/index.js';

/** The token of a parameter that takes the value being resolved. */
export const VARIANT_TOKEN = Symbol.for('sealed-kinds.variant');

/** The positions of each constructor's `@InjectVariant()` parameters. */
export const variantParameters = shared('variant parameters', () => new WeakMap<object, number[]>());

/**
 * Gives a constructor parameter the value that is being resolved. Type it as `Ref<TheVariant>` where the variant's
 * file imports this one. Standard decorators cannot stand on parameters, so there, call it after the class with the
 * parameter's position: `InjectVariant()(Mailer, undefined, 0)`.
 *
 * @example `constructor(@InjectVariant() readonly exchange: Ref<Binance>) {}`
 */
export function InjectVariant(): (target: object, method: undefined, index: number) => void;
export function InjectVariant(bare?: unknown): (target: object, method: unknown, index: unknown) => void {
  if (bare !== undefined) throw bareUse('InjectVariant', bare);
  return (target, method, index) => {
    if (method !== undefined || typeof index !== 'number') {
      throw new DefinitionError('DECORATOR_MISPLACED', '@InjectVariant() belongs on a parameter of a constructor.');
    }
    append(variantParameters, target, index);
  };
}
