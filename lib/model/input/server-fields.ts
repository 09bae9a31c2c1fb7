import { TransformationType } from 'class-transformer';
import type { AnyClass } from '../../support/index.js';
import { modelOf } from '../class-model.js';
import { heldFieldOf } from '../decorators/held-fields.js';
import { validationsOf } from '../decorators/validator-metadata.js';

/** Whether a field is held, and class-transformer's decorators close it to a call without groups. */
export function isSetByServer(target: AnyClass, key: string): boolean {
  // The class may have nothing to do with this package, and then its model is not made.
  if (!validationsOf(target).get(key)?.some(heldFieldOf)) return false;
  return !!modelOf(target).fields.get(key)?.exposure(TransformationType.PLAIN_TO_CLASS).hidden;
}

/** A field of a GraphQL input, which need not be given if the server sets it. */
export function optionalIfSetByServer<Field extends GraphqlField>(field: Field): Field {
  if (!isSetByServer(field.target as AnyClass, field.name)) return field;
  const hasNullItems = typeof field.options.nullable === 'string';
  return { ...field, options: { ...field.options, nullable: hasNullItems ? 'itemsAndList' : true } };
}

/** What @nestjs/graphql records about a field. */
interface GraphqlField {
  readonly target: unknown;
  readonly name: string;
  readonly options: { readonly nullable?: unknown };
}
