import { GraphQLScalarType } from 'graphql';
import { declaredKeysOf, holdsSecrets, modelOf, rawTags, scalarOfClass } from '../../model/index.js';
import { ENTRY, entryOf, type Handle, type KindTable, tableOf, type VariantEntry } from '../../registry/index.js';
import { type AnyClass, DefinitionError, nameOf } from '../../support/index.js';
import { Derivation } from './derivation.js';
import { guardListedField, instanceBehind, isTagOf, planOf, readerOf, takesJson } from './field-readers.js';
import { ANY_JSON, type Composites, type FieldType, fieldRecord, fieldTypeOf, isAlwaysSet } from './field-types.js';
import { graphqlName } from './names.js';
import {
  addUnion,
  beforeNextSchema,
  declaredFields,
  declaredType,
  type DerivedType,
  type FieldRecord,
  isHiddenField,
} from './nest-metadata.js';
import { PlainJson } from './scalars.js';

const derivation = new Derivation();
const unions = new Map<KindTable, symbol>();

/**
 * The GraphQL union of a kind's variants. Each has a type of its class's name, with the fields that `encode` gives.
 *
 * @example `@Query(() => [unionOf(Payments)]) payments(): Payment[] {}`
 */
export function unionOf(kind: Handle): symbol {
  return unionOfTable(tableOf(kind, 'unionOf'));
}

function unionOfTable(table: KindTable): symbol {
  const known = unions.get(table);
  if (known) return known;
  const id = Symbol(table.name);
  unions.set(table, id);
  const variants = (): object[] => table.entries.map(typeOfVariant);
  derivation.schedule(table, variants);
  beforeNextSchema(() =>
    addUnion({
      id,
      // The kind's own class may be an interface of the same name.
      name: graphqlName(table.name) + (declaredType(table.kind, 'output') ? 'Union' : ''),
      description: table.description,
      typesFn: () => (derivation.check(table), variants()),
      resolveType: (value) => entryOf(table, instanceBehind(value), 'unionOf').variant,
    }),
  );
  return id;
}

const composites: Composites = {
  ofKind: ({ table, only }) => (only ? typeOfVariant(only) : unionOfTable(table)),
  ofClass(target) {
    if (declaredType(target, 'output')) return derivation.refer(target, target, () => derive(target, target));
    if (modelOf(target).fields.size === 0 || keysThatGoOut(target).length === 0) return undefined;
    // Nest would hand the fields of a class down to its subclasses, and put it in every schema of the process.
    const standIn = { prototype: Object.create(null) as object };
    return derivation.refer(target, standIn, () => derive(target, standIn));
  },
};

function typeOfVariant(entry: VariantEntry): object {
  return derivation.refer(entry.variant, entry.variant, () => derive(entry.variant, entry.variant, entry));
}

function derive(target: AnyClass, reference: object, entry?: VariantEntry): DerivedType | undefined {
  const tagKey = entry?.table.discriminator;
  const declared = declaredFields(target, 'output');
  guardDeclaredFields(target, new Set());
  // The class lists its fields itself.
  if (declaredType(target, 'output') && declared.size > 0) return undefined;
  const keys = keysThatGoOut(target).filter((key) => key !== tagKey);
  const fields = [
    ...(tagKey === undefined ? [] : [tagField(target, tagKey)]),
    ...keys.map((key) => outputField(target, key, declared.get(key))),
    ...[...declared.values()].filter(({ name }) => name !== tagKey && !keys.includes(name)),
  ];
  const record = { target: reference, name: graphqlName(nameOf(target)), description: entry?.options.description };
  return { side: 'output', record, fields };
}

function keysThatGoOut(target: AnyClass): string[] {
  const { fields, passes } = planOf(target);
  const isShown = (key: string): boolean => {
    const field = fields.get(key);
    return field ? field.exposed || !modelOf(target).fields.get(key)?.member : passes(key);
  };
  return [...declaredKeysOf(target)].filter((key) => isShown(key) && !isHiddenField(target, key));
}

/** Every variant has its tag, so that one without fields has a type too. */
function tagField(target: AnyClass, key: string): FieldRecord {
  const record = fieldRecord(target, key, { ...ANY_JSON, reference: String }, false);
  return { ...record, middleware: [({ source }) => rawTagOf(instanceBehind(source))] };
}

function rawTagOf(variant: object): string {
  return rawTags.get(variant) ?? (Reflect.get(variant, ENTRY) as VariantEntry).tag;
}

function outputField(target: AnyClass, key: string, declared: FieldRecord | undefined): FieldRecord {
  const isTransformed = (planOf(target).fields.get(key)?.transforms.length ?? 0) > 0;
  const type = isTransformed ? typeAfterTransform(target, key) : fieldTypeOf(target, key, composites);
  const record = fieldRecord(target, key, type, isTransformed || !isAlwaysSet(target, key), declared);
  const reference = record.typeFn();
  const asJson = isTransformed || takesJson(reference);
  const reader = readerOf(target, key, asJson, !asJson && !(reference instanceof GraphQLScalarType));
  return { ...record, middleware: [...(record.middleware ?? []), reader] };
}

/** A transform may give anything, but one of a text is taken to give a text. */
function typeAfterTransform(target: AnyClass, key: string): FieldType {
  const type = fieldTypeOf(target, key, { ofKind: () => PlainJson, ofClass: () => undefined });
  return type.reference === String && type.depth === 0 ? type : ANY_JSON;
}

/** Holds the `@Field`s of a class, and of the classes that they name, to what `encode` would give. */
function guardDeclaredFields(target: AnyClass, seen: Set<AnyClass>): void {
  if (seen.has(target)) return;
  seen.add(target);
  const plan = planOf(target);
  const type = declaredType(target, 'output');
  for (const [key, declared] of declaredFields(target, 'output')) {
    const field = plan.fields.get(key);
    if (!isTagOf(target.prototype, key) && (field ? holdsSecrets(field.shape) : !plan.passes(key))) {
      throw new DefinitionError(
        'GRAPHQL_FIELD_HIDDEN',
        `${nameOf(target)}.${key} is hidden or a Secret, but its @Field would put it in an output type. Remove the @Field: inputs have the field without it. Under Nest's CLI plugin, add @HideField().`,
      );
    }
    if (type) guardListedField(declared, target, type.name);
    const named = declared.typeFn();
    if (typeof named === 'function' && !scalarOfClass(named)) guardDeclaredFields(named as AnyClass, seen);
  }
}
