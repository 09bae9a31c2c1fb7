import { tableOf } from '../registry/table.js';
import type { AnyClass, Handle } from '../registry/types.js';
import { nameOf } from '../registry/wording.js';
import { createDecoder, type Decoder } from './decode/decoder.js';
import { declarationsOf, within } from './plan/declaration.js';
import { oneOfFieldsOf } from './plan/one-of-fields.js';
import { leafOf, type Shape, shapeOfClass } from './plan/shape.js';
import { componentNames, describeShape, type Description } from './schema/document.js';

export type { Decoder } from './decode/decoder.js';
export { encodeVariantsIn } from './encode/encode-within.js';
export { isConditional, oneOfFieldsOf } from './plan/one-of-fields.js';

/**
 * Makes the decoder of a kind (its handle or its class), of one variant, which refuses other tags, or of an ordinary
 * class. Without `unknownKeys`, an ordinary class keeps its other keys, as under Nest's `ValidationPipe`.
 */
export function decoderFor(subject: AnyClass | Handle, as?: 'array'): Decoder {
  const shape = shapeOfSubject(subject);
  const name = shape.is === 'kind' ? (shape.only?.name ?? shape.table.name) : nameOf(subject);
  return createDecoder(within(as, shape), as ? `array of ${name}` : name, 'keep');
}

/** The OpenAPI 3.0 schemas of a kind or a variant, under names that are unique in the process. */
export function openApiSchemasOf(subject: AnyClass | Handle, side: 'input' | 'output'): Description & { name: string } {
  const prefix = '#/components/schemas/';
  const description = describeShape(shapeOfSubject(subject), { target: 'openapi-3.0', side }, prefix, componentNames);
  return { ...description, name: String(description.schema.$ref).slice(prefix.length) };
}

/** Whether a class has a field that holds a variant, itself or in a class that it nests through `@Type`. */
export function holdsVariants(target: AnyClass, seen = new Set<AnyClass>()): boolean {
  if (seen.has(target)) return false;
  seen.add(target);
  if (oneOfFieldsOf(target).size > 0) return true;
  return declarationsOf(target).some(({ shape }) => {
    const leaf = leafOf(shape());
    const classes = leaf.is === 'class' ? [leaf.target] : leaf.is === 'subtypes' ? [...leaf.classes.values()] : [];
    return leaf.is === 'kind' || classes.some((nested) => holdsVariants(nested, seen));
  });
}

function shapeOfSubject(subject: AnyClass | Handle): Shape {
  if (typeof subject !== 'function') return { is: 'kind', table: tableOf(subject, 'Decoding') };
  return shapeOfClass(subject, 'exact', `Decoding ${nameOf(subject)}`);
}
