import type { GqlTypeReference } from '@nestjs/graphql';
import { TransformationType } from 'class-transformer';
import { isSetByServer, modelOf, planInput, taggingOf } from '../../model/index.js';
import { type Handle, type KindTable, tableOf, type VariantEntry } from '../../registry/index.js';
import { type AnyClass, type Class, nameOf } from '../../support/index.js';
import {
  type CompositeTypes,
  defaultsOf,
  fieldRecord,
  fieldTypeOf,
  isAlwaysSet,
  missedByPlugin,
} from './field-types.js';
import { graphqlName, inputFieldsOf } from './names.js';
import { addType, declaredFields, declaredType, type DerivedType, type FieldRecord } from './nest-metadata.js';
import { descriptionOf, descriptionOpposite } from './other-side.js';
import { checkInputPeers } from './peers.js';
import type { FieldReplacer } from './plugin-fields.js';
import { readOneOfInput } from './read-input.js';
import { NoFields } from './scalars.js';
import { TypeDeriver } from './type-deriver.js';

const deriver = new TypeDeriver();
const inputTypes = new Map<KindTable, Class>();

/**
 * The `@oneOf` input of a kind, with one field for each tag, whatever the kind's layout. `@KindArgs` calls it for you.
 *
 * A tag whose GraphQL name is taken gets a number, as in `constructor_2`. A field whose enum is declared only for
 * output is a `String`, or a `Float` for a numeric enum; add `@InputType()` to the class to use the enum's own type.
 *
 * @example `@Field(() => inputOf(Payments)) @OneOf(() => Payments) payment!: Payment;`
 */
export function inputOf(kind: Handle): Class {
  checkInputPeers('inputOf');
  return inputOfTable(tableOf(kind, 'inputOf'));
}

function inputOfTable(table: KindTable): Class {
  const known = inputTypes.get(table);
  if (known) return known;
  const target = class {};
  inputTypes.set(table, target);
  deriver.schedule(table, () => table.entries.forEach(inputTypeOfVariant));
  const fields = [...inputFieldsOf(table)].map(([name, entry]): FieldRecord => {
    const typeFn = (): GqlTypeReference => (deriver.check(table), inputTypeOfVariant(entry));
    return { name, schemaName: name, target, typeFn, options: { nullable: true } };
  });
  const record = {
    target,
    name: `${graphqlName(table.name)}Input`,
    get description(): string | undefined {
      return table.description ?? descriptionOf(table.kind);
    },
    isOneOf: true,
    // `KindModule.forRoot` finds this in the schema, to check an argument that lacks `@KindArgs`.
    extensions: { readKind: (input: unknown) => readOneOfInput(table, input) },
  };
  addType({ side: 'input', record, fields });
  return target;
}

const composites: CompositeTypes = {
  ofKind: ({ table, only }) =>
    only ? inputTypeOfVariant(only) : (checkInputPeers(`An input of ${table.name}`), inputOfTable(table)),
  ofClass: (target) => inputTypeOfClass(target),
};

function inputTypeOfVariant(entry: VariantEntry): GqlTypeReference {
  return inputTypeOfClass(entry.variant, entry) ?? NoFields;
}

function inputTypeOfClass(target: AnyClass, entry?: VariantEntry): object | undefined {
  const isDeclared = declaredType(target, 'input') !== undefined;
  const declared = declaredFields(target, 'input');
  const isListed = isDeclared && declared.size > 0;
  if (isListed && !missedByPlugin(target, [], 'input')) return target;
  const plan = planInput(target, { groups: [], coerce: false, mode: 'strip' }, entry && taggingOf(entry));
  const writable = plan.fields.filter((field) => field.writable).map(({ key }) => key);
  const keys = isListed ? (missedByPlugin(target, writable, 'input') ?? []) : writable;
  if (keys.length === 0) return isListed ? target : undefined;
  // Nest would build an instance of the class itself, without the arguments that its constructor may need.
  const reference = isDeclared ? target : class {};
  return deriver.refer(target, reference, (): DerivedType => {
    const fields = keys.map((key) => inputField(target, key, declared.get(key), reference));
    const name = `${graphqlName(nameOf(target))}Input`;
    const description = entry?.options.description ?? descriptionOf(target);
    return { side: 'input', record: { target: reference, name, description }, fields, isAddition: isListed };
  });
}

function inputField(target: AnyClass, key: string, declared: FieldRecord | undefined, host: object): FieldRecord {
  const type = fieldTypeOf(target, key, composites);
  // An enum that only results have keeps this type here, since clients have declared their variables by it.
  const record = fieldRecord(host, key, type, !isRequiredInput(target, key), declared);
  return { ...record, description: record.description ?? descriptionOpposite(target, key, 'input') };
}

/** @internal Replaces a field of Nest's CLI plugin in an input. */
export const replaceInputField: FieldReplacer = (field, take) => {
  const target = field.target as AnyClass;
  take({ ...field, typeFn: () => (deriver.check(field), field.typeFn()) });
  deriver.schedule(field, () => take(inputField(target, field.name, undefined, target)));
};

function isRequiredInput(target: AnyClass, key: string): boolean {
  if (isSetByServer(target, key)) return false;
  const exposure = modelOf(target).fields.get(key)?.exposure(TransformationType.PLAIN_TO_CLASS);
  const isComputed = exposure?.exposed && exposure.transforms.length > 0;
  return isAlwaysSet(target, key) && defaultsOf(target)[key] === undefined && !isComputed;
}
