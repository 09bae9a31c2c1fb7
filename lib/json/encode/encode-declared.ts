import { ANY, type OutputOptions, type Shape } from '../../model/index.js';
import { ENTRY } from '../../registry/index.js';
import { explain, hasToJson, isData, isPlainObject } from '../../support/index.js';
import { encodeInStyle } from './encode.js';
import { onlyDeclared } from './redact.js';
import { styleOf } from './writing.js';

/**
 * Encodes a response that a shape is the schema of: an instance, what `encode` gave, or other data with the same keys,
 * such as a row. Only the fields that the shape declares and shows go out.
 */
export function encodeDeclared(response: unknown, shape: Shape, options?: OutputOptions): unknown {
  const style = styleOf(options);
  // A `toJSON` may be what hides a field.
  const value = isData(response) && !(ENTRY in response) && hasToJson(response) ? response.toJSON() : response;
  if (!isData(value)) return value;
  const isOwn = shape.is === 'class' ? value instanceof shape.target : ENTRY in value;
  const data = isOwn ? encodeInStyle(value, shape, style) : isPlainObject(value) ? value : { ...(value as object) };
  try {
    return encodeInStyle(onlyDeclared(data, shape, style), ANY, style);
  } catch (error) {
    throw explain(error, response, 'encoded');
  }
}
