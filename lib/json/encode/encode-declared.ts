import type { OutputOptions, Shape } from '../../model/index.js';
import { ENTRY } from '../../registry/index.js';
import { hasToJson } from '../../support/index.js';
import { encodeInStyle } from './encode.js';
import { encodeVariantsIn } from './encode-within.js';
import { onlyDeclared } from './redact.js';
import { styleOf } from './writing.js';

/** Encodes an instance as a response, without any key that its class does not declare. */
export function encodeDeclared(instance: object, shape: Shape, options?: OutputOptions): unknown {
  const style = styleOf(options);
  // A DTO's `toJSON` may be what hides a field.
  const data =
    hasToJson(instance) && !(ENTRY in instance)
      ? encodeVariantsIn(instance.toJSON(), { options, isSent: true })
      : encodeInStyle(instance, shape, style);
  return onlyDeclared(data, shape, style);
}
