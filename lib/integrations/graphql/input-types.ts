import type { GqlTypeReference } from '@nestjs/graphql';
import { TransformationType } from 'class-transformer';
import { modelOf, planInput, taggingOf } from '../../model/index.js';
import { type Handle, type KindTable, tableOf, type VariantEntry } from '../../registry/index.js';
import { type AnyClass, type Class, nameOf } from '../../support/index.js';
import { Derivation } from './derivation.js';
import { type Composites, defaultsOf, fieldRecord, fieldTypeOf, isAlwaysSet } from './field-types.js';
import { graphqlName, inputFieldsOf } from './names.js';
import { addType, declaredFields, declaredType, type DerivedType, type FieldRecord } from './nest-metadata.js';
import { readInput } from './read-input.js';
import { NoFields } from './scalars.js';

const derivation = new Derivation();
const inputs = new Map<KindTable, Class>();

/**
 * The `@oneOf` input of a kind, with one field for each tag, whatever the kind's layout. `@KindArgs` calls it for you.
 *
 * @example `@Field(() => inputOf(Payments)) @OneOf(() => Payments) payment!: Payment;`
 */
export function inputOf(kind: Handle): Class {
  return inputOfTable(tableOf(kind, 'inputOf'));
}

function inputOfTable(table: KindTable): Class {
  const known = inputs.get(table);
  if (known) return known;
  const target = class {};
  inputs.set(table, target);
  derivation.schedule(table, () => table.entries.forEach(typeOfVariant));
  const fields = [...inputFieldsOf(table)].map(([name, entry]): FieldRecord => {
    const typeFn = (): GqlTypeReference => (derivation.check(table), typeOfVariant(entry));
    return { name, schemaName: name, target, typeFn, options: { nullable: true } };
  });
  const record = {
    target,
    name: `${graphqlName(table.name)}Input`,
    description: table.description,
    isOneOf: true,
    // `KindModule.forRoot` finds this in the schema, to check an argument that lacks `@KindArgs`.
    extensions: { readKind: (input: unknown) => readInput(table, input) },
  };
  addType({ side: 'input', record, fields });
  return target;
}

const composites: Composites = {
  ofKind: ({ table, only }) => (only ? typeOfVariant(only) : inputOfTable(table)),
  ofClass: (target) => typeOfClass(target),
};

function typeOfVariant(entry: VariantEntry): GqlTypeReference {
  return typeOfClass(entry.variant, entry) ?? NoFields;
}

function typeOfClass(target: AnyClass, entry?: VariantEntry): object | undefined {
  const isDeclared = declaredType(target, 'input') !== undefined;
  if (isDeclared && declaredFields(target, 'input').size > 0) return target;
  const plan = planInput(target, { groups: [], coerce: false, mode: 'strip' }, entry && taggingOf(entry));
  const keys = plan.fields.filter(({ writable }) => writable).map(({ key }) => key);
  if (keys.length === 0) return undefined;
  // Nest would build an instance of the class itself, without the arguments that its constructor may need.
  const reference = isDeclared ? target : class {};
  return derivation.refer(target, reference, (): DerivedType => {
    const declared = declaredFields(target, 'input');
    const fields = keys.map((key) => {
      const type = fieldTypeOf(target, key, composites);
      return fieldRecord(reference, key, type, !isRequired(target, key), declared.get(key));
    });
    const name = `${graphqlName(nameOf(target))}Input`;
    return { side: 'input', record: { target: reference, name, description: entry?.options.description }, fields };
  });
}

function isRequired(target: AnyClass, key: string): boolean {
  const exposure = modelOf(target).fields.get(key)?.exposure(TransformationType.PLAIN_TO_CLASS);
  const isComputed = exposure?.exposed && exposure.transforms.length > 0;
  return isAlwaysSet(target, key) && defaultsOf(target)[key] === undefined && !isComputed;
}
