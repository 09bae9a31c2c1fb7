import { DefinitionError } from '../registry/errors.js';
import { type NestedField, nestedFieldRecords } from '../registry/nested-fields.js';
import type { AnyClass, Handle } from '../registry/types.js';
import { describe, nameOf } from '../registry/wording.js';
import { collectionOf } from './plan/shape.js';
import { registerWithStock } from './stock-bridge.js';

/** The options of {@link OneOf}. */
export interface OneOfOptions {
  /** Makes the field hold many variants: in an array, in a plain object, or in a `Map` with string keys. */
  as?: 'array' | 'record' | 'map';
  /** Lets the field be `null`. Default: `false`. */
  nullable?: boolean;
  /** Lets the input lack the field. Default: `false`. */
  optional?: boolean;
}

/**
 * Declares a field that holds a variant of a kind. It works in variants and in ordinary classes, there also under
 * class-transformer's `plainToInstance` and `instanceToPlain` and class-validator's `validate`.
 *
 * @param kind - Returns the kind's handle. A kind's own variants name the kind's class instead.
 * @example `@OneOf(() => Shapes, { as: 'array' }) readonly shapes!: Shape[];`
 */
export function OneOf(
  kind: () => AnyClass | Handle,
  options: OneOfOptions = {},
): (target: object | undefined, keyOrContext: string | symbol | object) => void {
  const { as, nullable = false, optional = false, ...strays } = options;
  if (typeof kind !== 'function' || /^class\b/.test(Function.prototype.toString.call(kind))) {
    const message = `@OneOf was given ${describe(kind)}. Give it a function that returns the handle: @OneOf(() => Orders).`;
    throw new DefinitionError('OPTION_INVALID', message);
  }
  if (![undefined, 'array', 'record', 'map'].includes(as) || Object.keys(strays).length > 0) {
    const message = `@OneOf takes the options \`as\` ("array", "record" or "map"), \`nullable\` and \`optional\`.`;
    throw new DefinitionError('OPTION_INVALID', message);
  }
  const field: NestedField = { kind, as, nullable, optional };
  return (target, keyOrContext) => {
    nestedFieldRecords.add(target, keyOrContext, field);
    // Only legacy decorators have emitted types, and the two libraries know no others.
    if (!target || typeof keyOrContext !== 'string') return;
    checkCollection(target, keyOrContext, as);
    registerWithStock(target, keyOrContext, field);
  };
}

function checkCollection(prototype: object, key: string, as: OneOfOptions['as']): void {
  const typed = collectionOf(Reflect.getMetadata('design:type', prototype, key));
  if (typed === undefined || typed === as) return;
  const cure = typed === 'set' ? "Make it an array, with { as: 'array' }" : `Give it { as: '${typed}' }`;
  const message = `@OneOf on ${nameOf(prototype.constructor)}.${key} does not fit the field's type, which is ${typed === 'array' ? 'an' : 'a'} ${typed}. ${cure}.`;
  throw new DefinitionError('OPTION_INVALID', message);
}
