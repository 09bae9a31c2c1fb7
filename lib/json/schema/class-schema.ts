import type { Tagging } from '../../model/index.js';
import type { AnyClass } from '../../support/index.js';
import { inputPlanOf } from '../decode/read-class.js';
import type { View } from './definitions.js';
import { annotate, type Schema } from './dialect.js';
import { type Property, sidesOf } from './properties.js';

/** A key of an object, with its schema. */
export interface DescribedProperty extends Pick<Property, 'key' | 'name' | 'required'> {
  readonly schema: Schema;
}

/** The schema of an object's fields, without its tag. */
export function classSchema(target: AnyClass, view: View, tagging?: Tagging): Schema {
  const properties = describeProperties(target, view, tagging);
  const required = properties.filter((property) => property.required).map(({ name }) => name);
  return {
    type: 'object',
    properties: Object.fromEntries(properties.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
    ...(inputPlanOf(target, view.config, tagging).mode === 'reject' && { additionalProperties: false }),
  };
}

/** The properties of a class on the side of a view, each with its schema. */
export function describeProperties(target: AnyClass, view: View, tagging?: Tagging): DescribedProperty[] {
  const { taken, sent } = sidesOf(target, view, tagging);
  const describe = (property: Property, on: View, marks: Schema = {}): DescribedProperty => {
    const schema = annotate(property.describe(on), marks);
    return {
      ...property,
      schema: view.api?.describeField(target, property.key, schema, property.isSecret) ?? schema,
      required: property.required && on.side !== 'patch' && !marks.readOnly,
    };
  };
  const isOutput = view.side === 'output';
  if (!view.api || view.side === 'patch' || (isOutput && !describesOutput(taken, sent)))
    return (isOutput ? sent : taken).map((property) => describe(property, view));

  // One schema for requests and responses, with `writeOnly` or `readOnly` on a key that only one of them has.
  const open = taken.filter(({ isReadOnly }) => !isReadOnly);
  const lacking = (among: readonly Property[], { name }: Property): boolean => !among.some((it) => it.name === name);
  return [
    ...open.map((it) => (lacking(sent, it) ? describe(it, view.on('input'), { writeOnly: true }) : describe(it, view))),
    ...sent.filter((it) => lacking(open, it)).map((it) => describe(it, view.on('output'), { readOnly: true })),
  ];
}

/** Whether the schema of the input holds for the output too. Few tools excuse a required key for being `writeOnly`. */
function describesOutput(taken: readonly Property[], sent: readonly Property[]): boolean {
  return taken.every(({ key, name, required, isReadOnly, isTransformed }) => {
    const output = sent.find((property) => property.name === name);
    if (isReadOnly || !output) return !required;
    return output.key === key && (output.required || !required) && (isTransformed || !output.isTransformed);
  });
}
