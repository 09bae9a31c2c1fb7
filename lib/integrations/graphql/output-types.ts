import { GraphQLScalarType } from 'graphql';
import { declaredKeysOf, holdsSecrets, modelOf, rawTags, scalarOfClass } from '../../model/index.js';
import { ENTRY, entryOf, type Handle, type KindTable, tableOf, type VariantEntry } from '../../registry/index.js';
import { type AnyClass, DefinitionError, nameOf } from '../../support/index.js';
import {
  fieldReaderOf,
  instanceBehind,
  isTagOf,
  outputPlanOf,
  restrictListedField,
  takesJson,
} from './field-readers.js';
import {
  ANY_JSON,
  type CompositeTypes,
  fieldRecord,
  type FieldType,
  fieldTypeOf,
  isAlwaysSet,
  missedByPlugin,
} from './field-types.js';
import { recordVariant } from './interfaces.js';
import { graphqlName } from './names.js';
import {
  addUnion,
  beforeNextSchema,
  declaredFields,
  declaredType,
  type DerivedType,
  type FieldRecord,
  isHiddenField,
  isPluginMade,
  referenceOf,
} from './nest-metadata.js';
import { descriptionOf, descriptionOpposite, enumOpposite } from './other-side.js';
import { checkOutputPeers } from './peers.js';
import { type FieldReplacer, isLeftOut, leaveOut } from './plugin-fields.js';
import { PlainJson } from './scalars.js';
import { TypeDeriver } from './type-deriver.js';

const deriver = new TypeDeriver();
const unionIds = new Map<KindTable, symbol>();

/**
 * The GraphQL union of a kind's variants. Each has a type of its class's name, with the fields that `encode` gives.
 *
 * Fields have their names in code, whatever `naming` or `@Expose` says. After a `@Transform`, a string field is still a
 * `String` and any other is `PlainJson`. An integer whose `@Min` or `@Max` exceeds 32 bits is a `Float`. A field that
 * the serializer's options leave out is `null`. A variant whose `@Field` conflicts with an interface's does not
 * implement that interface, and start-up warns of it.
 *
 * A `PlainJson` result can be sent back as input. A variant that is an error counts as data when a resolver returns it,
 * and is reported as an error when thrown.
 *
 * @example `@Query(() => [unionOf(Payments)]) payments(): Payment[] {}`
 */
export function unionOf(kind: Handle): symbol {
  checkOutputPeers('unionOf');
  return unionOfTable(tableOf(kind, 'unionOf'));
}

function unionOfTable(table: KindTable): symbol {
  const known = unionIds.get(table);
  if (known) return known;
  const id = Symbol(table.name);
  unionIds.set(table, id);
  const variants = (): object[] => table.entries.map((entry) => outputTypeOfVariant(entry));
  deriver.schedule(table, variants);
  beforeNextSchema(() =>
    addUnion({
      id,
      // The kind's own class may be an interface of the same name.
      name: graphqlName(table.name) + (declaredType(table.kind, 'output') ? 'Union' : ''),
      description: table.description ?? descriptionOf(table.kind),
      typesFn: () => (deriver.check(table), variants()),
      resolveType: (value) => entryOf(table, instanceBehind(value), 'unionOf').variant,
    }),
  );
  return id;
}

/** Gives types to the variants that have none, so that a field may give them as their kind's interface. */
export function deriveVariants(entries: readonly VariantEntry[]): void {
  for (const entry of entries) {
    if (declaredType(entry.variant, 'output')) recordVariant(entry.variant, false);
    else deriver.schedule(entry, () => outputTypeOfVariant(entry, false));
  }
}

/** @internal Replaces a field of Nest's CLI plugin in an output type. */
export const replaceOutputField: FieldReplacer = (field, take) => {
  take({ ...field, typeFn: () => (deriver.check(field), field.typeFn()) });
  deriver.schedule(field, () => take(outputField(field.target as AnyClass, field.name, undefined)));
};

const composites: CompositeTypes = {
  ofKind: ({ table, only }) => (only ? outputTypeOfVariant(only) : unionOfTable(table)),
  ofClass(target) {
    if (declaredType(target, 'output')) return deriver.refer(target, target, () => derive(target, target));
    if (modelOf(target).fields.size === 0 || outputKeysOf(target).length === 0) return undefined;
    // Not the class itself: Nest would pass its fields on to subclasses, and put it in every schema of the process.
    const placeholder = { prototype: Object.create(null) as object };
    return deriver.refer(target, placeholder, () => derive(target, placeholder));
  },
};

function outputTypeOfVariant(entry: VariantEntry, isAsked = true): object {
  recordVariant(entry.variant, isAsked);
  return deriver.refer(entry.variant, entry.variant, () => derive(entry.variant, entry.variant, entry));
}

function derive(target: AnyClass, reference: object, entry?: VariantEntry): DerivedType | undefined {
  const tagKey = entry?.table.discriminator;
  restrictDeclaredFields(target, new Set());
  const declared = new Map([...declaredFields(target, 'output')].filter(([, field]) => !isLeftOut(field)));
  const description = entry?.options.description ?? descriptionOf(target);
  const record = { target: reference, name: graphqlName(nameOf(target)), description };
  const keys = outputKeysOf(target).filter((key) => key !== tagKey);
  const tag = tagKey === undefined ? [] : [tagField(target, tagKey)];
  if (declaredType(target, 'output') && declared.size > 0) {
    // The class lists its fields itself, unless the plugin has done that.
    const missed = missedByPlugin(target, keys, 'output')?.map((key) => outputField(target, key, undefined));
    const fields = missed && [...tag.filter(({ name }) => !declared.has(name)), ...missed];
    return fields?.length ? { side: 'output', record, fields, isAddition: true } : undefined;
  }
  const fields = [
    ...tag,
    ...keys.map((key) => outputField(target, key, declared.get(key))),
    ...[...declared.values()].filter(({ name }) => name !== tagKey && !keys.includes(name)),
  ];
  return { side: 'output', record, fields };
}

function outputKeysOf(target: AnyClass): string[] {
  const { fields, passes } = outputPlanOf(target);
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
  const isTransformed = (outputPlanOf(target).fields.get(key)?.transforms.length ?? 0) > 0;
  const type = isTransformed ? typeAfterTransform(target, key) : untransformedType(target, key);
  const record = fieldRecord(target, key, type, isTransformed || !isAlwaysSet(target, key), declared);
  const reference = record.typeFn();
  const asJson = isTransformed || takesJson(reference);
  const reader = fieldReaderOf(target, key, asJson, !asJson && !(reference instanceof GraphQLScalarType));
  const description = record.description ?? descriptionOpposite(target, key, 'output');
  return { ...record, description, middleware: [...(record.middleware ?? []), reader] };
}

/** The type of a field without a transform. An enum that inputs spell by its names goes out by them too. */
function untransformedType(target: AnyClass, key: string): FieldType {
  const type = fieldTypeOf(target, key, composites);
  const named = enumOpposite(target, key, 'output');
  return named ? { ...type, reference: named.reference, depth: named.depth } : type;
}

/** A transform may return anything. Only that of a string field is assumed to return a string. */
function typeAfterTransform(target: AnyClass, key: string): FieldType {
  const type = fieldTypeOf(target, key, { ofKind: () => PlainJson, ofClass: () => undefined });
  return type.reference === String && type.depth === 0 ? type : ANY_JSON;
}

/** Keeps the `@Field`s of a class, and of the classes that they name, from showing more than `encode` would. */
function restrictDeclaredFields(target: AnyClass, seen: Set<AnyClass>): void {
  if (seen.has(target)) return;
  seen.add(target);
  const type = declaredType(target, 'output');
  for (const [key, declared] of declaredFields(target, 'output')) {
    if (isPluginMade(declared) && isHiddenOrSecret(declared.target as AnyClass, key)) leaveOut(declared);
    if (isLeftOut(declared)) continue;
    if (isHiddenOrSecret(target, key)) {
      throw new DefinitionError(
        'GRAPHQL_FIELD_HIDDEN',
        `${nameOf(target)}.${key} is hidden or a Secret, but its @Field would put it in an output type. Remove the @Field: inputs have the field without it. Under Nest's CLI plugin, add @HideField().`,
      );
    }
    if (type) restrictListedField(declared, target, type.name);
    const named = isPluginMade(declared) ? referenceOf(declared) : declared.typeFn();
    if (typeof named === 'function' && !scalarOfClass(named)) restrictDeclaredFields(named as AnyClass, seen);
  }
}

function isHiddenOrSecret(target: AnyClass, key: string): boolean {
  const { fields, passes } = outputPlanOf(target);
  const field = fields.get(key);
  return !isTagOf(target.prototype, key) && (field ? holdsSecrets(field.shape) : !passes(key));
}
