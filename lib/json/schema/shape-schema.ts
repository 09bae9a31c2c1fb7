import { collections, type CollectionShape, inlineTagging, type Shape, type TagValue } from '../../model/index.js';
import { nameOf } from '../../support/index.js';
import { classSchema } from './class-schema.js';
import { subtypeIdentityOf, type View } from './definitions.js';
import { NEVER, orNull, type Schema } from './dialect.js';
import { kindSchema, variantSchema } from './kind-schema.js';
import { toOpenApi } from './openapi-forms.js';
import { standardSchema } from './standard-schema.js';
import { schemaWithTag } from './tag-schema.js';

/** The schema of a shape. Kinds, variants and classes become references. */
export function shapeSchema(shape: Shape, view: View): Schema {
  switch (shape.is) {
    case 'any':
    case 'computed':
      return {};
    case 'standard':
      return standardSchema(shape, view);
    case 'scalar':
      return view.target === 'openapi-3.0' ? toOpenApi(shape.scalar.schema) : shape.scalar.schema;
    case 'kind':
      return shape.only ? variantSchema(shape.only, view) : kindSchema(shape.table, view);
    case 'class': {
      const { target } = shape;
      return view.refer({ identity: target, described: target, name: nameOf(target) }, (own) =>
        classSchema(target, own),
      );
    }
    case 'subtypes': {
      const choices = [...shape.classes].map(([tag, target]) => {
        const identity = subtypeIdentityOf(target, shape.property, tag);
        return view.refer({ identity, described: target, name: nameOf(target) }, (own) => {
          const fields = classSchema(target, own, inlineTagging(shape.property, tag));
          return schemaWithTag(fields, [{ path: [shape.property], values: [tag as TagValue] }], own);
        });
      });
      if (choices.length === 0) return NEVER;
      return { [view.side === 'patch' ? 'anyOf' : 'oneOf']: choices };
    }
    default:
      return collectionSchema(shape, view);
  }
}

function collectionSchema({ is, element, nullableElements, takesOne }: CollectionShape, view: View): Schema {
  const { isKeyed } = collections[is];
  // A patch replaces a list whole, and removes an entry with `null`.
  const isPatch = view.side === 'patch';
  const member = shapeSchema(element, isPatch && !isKeyed ? view.on('input') : view);
  const members = nullableElements || (isPatch && isKeyed) ? orNull(member, view.target) : member;
  if (isKeyed) return { type: 'object', additionalProperties: members };
  const list = { type: 'array', items: members };
  return takesOne ? { anyOf: [shapeSchema(element, view), list] } : list;
}
