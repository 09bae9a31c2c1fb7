import { nameOf } from '../../registry/wording.js';
import { BIGINT_TEXT } from '../decode/read-scalar.js';
import type { Scope } from '../decode/scope.js';
import type { ScalarShape, Shape } from '../plan/shape.js';
import type { TypedArrayType } from '../typed-arrays.js';
import { classSchema } from './class-schema.js';
import type { Definitions } from './definitions.js';
import type { Schema } from './dialect.js';
import { kindSchema, variantSchema } from './kind-schema.js';
import { DATE } from './rule-schemas.js';

const SAFE_INTEGER = { type: 'integer', minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER };

const scalars: Record<ScalarShape['of'], Schema> = {
  string: { type: 'string' },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
  bigint: { anyOf: [{ type: 'string', pattern: BIGINT_TEXT.source }, SAFE_INTEGER] },
  date: DATE,
};

/** The schema of a shape. Kinds, variants and classes become references. */
export function shapeSchema(shape: Shape, scope: Scope, into: Definitions): Schema {
  switch (shape.is) {
    case 'any':
    case 'computed':
      return {};
    case 'scalar':
      return scalars[shape.of];
    case 'typed array':
      return { type: 'array', items: elementSchema(shape.type) };
    case 'array':
    case 'set':
      return { type: 'array', items: shapeSchema(shape.element, scope, into) };
    case 'record':
    case 'map':
      return { type: 'object', additionalProperties: shapeSchema(shape.element, scope, into) };
    case 'kind':
      return shape.only ? variantSchema(shape.only, scope, into) : kindSchema(shape.table, scope, into);
    case 'class':
      return into.refer(shape.target, shape.target, nameOf(shape.target), scope, () =>
        classSchema(shape.target, scope, into),
      );
    case 'subtypes':
      return {
        oneOf: [...shape.classes].map(([tag, target]) =>
          into.refer(target.prototype, target, nameOf(target), scope, () =>
            classSchema(target, scope, into, { key: shape.property, tag, inline: true }),
          ),
        ),
      };
  }
}

function elementSchema({ element, range }: TypedArrayType): Schema {
  if (range) return { type: 'integer', minimum: range[0], maximum: range[1] };
  return element === 'bigint' ? scalars.bigint : scalars.number;
}
