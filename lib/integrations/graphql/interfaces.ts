import { Logger } from '@nestjs/common';
import type { GraphQLInterfaceType, GraphQLResolveInfo } from 'graphql';
import { kindRecords, kindsAround, tables, type VariantEntry } from '../../registry/index.js';
import { type AnyClass, classOf, lineage, nameOf, perObject } from '../../support/index.js';
import { instanceBehind, restrictListedField } from './field-readers.js';
import { fitsInterfaceField, hasFreeNames, type Implements } from './interface-fit.js';
import {
  allTyped,
  declaredFields,
  type FieldRecord,
  interfaceRecordOf,
  referenceOf,
  type TypeRecord,
  typeRecordOf,
} from './nest-metadata.js';

// A variant implements the interfaces that its classes are or implement, wherever GraphQL allows that.

const logger = new Logger('sealed-kinds');

/** Each variant that has a type, and whether `unionOf` asked for it. */
const variants = new Map<AnyClass, boolean>();
/** The interfaces whose variants have been looked for. */
const searched = new WeakSet<object>();

/** Notes a variant that has an output type. */
export function recordVariant(variant: AnyClass, isAsked: boolean): void {
  variants.set(variant, isAsked || variants.get(variant) === true);
}

/** For each kind that a field gives as an interface, the variants that have no type yet. */
export function variantsBehindInterfaces(): VariantEntry[][] {
  return allTyped().flatMap((typed) => {
    const kind = referenceOf(typed) as AnyClass;
    const record = kindRecords.has(kind) && !searched.has(kind) ? interfaceRecordOf(kind) : undefined;
    const table = record && kindsAround(kind).flatMap((around) => tables.get(around) ?? [])[0];
    // With a `resolveType` of its own, the application has other types for these values.
    if (!table || (record.resolveType ?? resolveType) !== resolveType) return [];
    searched.add(kind);
    return [table.entries.filter(({ variant }) => lineage(variant).includes(kind))];
  });
}

/** A variant's type, and what it may come to implement. */
interface Implementer {
  readonly variant: AnyClass;
  readonly record: TypeRecord;
  /** By their names in the schema. */
  readonly fields: ReadonlyMap<string, FieldRecord>;
  readonly interfaces: Set<TypeRecord>;
}

/** Gives each variant's compiled type its interfaces, and their fields. */
export function implementInterfaces(): void {
  const implementers = new Map([...variants].flatMap(([variant, isAsked]) => implementerOf(variant, isAsked)));
  const implementsType: Implements = (target, wanted) => {
    const [record, own] = [interfaceRecordOf(wanted), typeRecordOf(target, 'output') ?? interfaceRecordOf(target)];
    if (!record || !own) return false;
    return interfacesOf(own).includes(record) || implementers.get(target as AnyClass)?.interfaces.has(record) === true;
  };
  // One type's field may fit only because another type implements an interface.
  for (let hasDropped = true; hasDropped;) {
    hasDropped = false;
    for (const implementer of implementers.values())
      hasDropped = dropMisfits(implementer, implementsType) || hasDropped;
  }
  for (const implementer of implementers.values()) implement(implementer, implementsType);
}

function implementerOf(variant: AnyClass, isAsked: boolean): [AnyClass, Implementer][] {
  const record = typeRecordOf(variant, 'output');
  const owners = lineage(variant).flatMap((owner) => typeRecordOf(owner, 'output') ?? interfaceRecordOf(owner) ?? []);
  const own = lineage(variant).flatMap((owner) => interfaceRecordOf(owner) ?? []);
  const wanted = [...own.filter(({ isAbstract }) => !isAbstract), ...owners.flatMap(listedBy)];
  if (!record || wanted.length === 0 || (!isAsked && !hasFreeNames(variant))) return [];
  const given = interfacesOf(record);
  const taken = new Set(
    [...owners.filter((owner) => !own.includes(owner)), ...unionsAround(variant)].map(({ name }) => name),
  );
  const interfaces = [...withImplemented(wanted)].filter(
    (it) => !given.includes(it) && interfaceFieldsOf(it).size > 0 && !taken.has(it.name),
  );
  // Nest hands fields down only from a class's own parent, but those that a variant's classes declare are its own too.
  const fields = fieldsByName([...owners].reverse().flatMap(({ properties = [] }) => properties));
  return [[variant, { variant, record, fields, interfaces: new Set(interfaces) }]];
}

/** The kinds around a variant whose unions are named after them, so that no interface can have that name. */
function unionsAround(variant: AnyClass): { readonly name: string }[] {
  return lineage(variant).flatMap((owner) => (interfaceRecordOf(owner) ? [] : (tables.get(owner) ?? [])));
}

/** Drops the interfaces that a type cannot implement, and tells whether there were any. */
function dropMisfits(implementer: Implementer, implementsType: Implements): boolean {
  const { variant, record, interfaces } = implementer;
  const { size } = interfaces;
  const fields = fieldsFor(implementer, implementsType);
  for (const wanted of interfaces) {
    const misfit = [...interfaceFieldsOf(wanted)].find(
      ([name, it]) => !fitsInterfaceField(fields.get(name) ?? it, it, implementsType),
    )?.[0];
    const lacking = interfacesOf(wanted).find((it) => !interfaces.has(it) && !interfacesOf(record).includes(it));
    if (misfit === undefined && !lacking) continue;
    interfaces.delete(wanted);
    if (misfit === undefined) continue;
    logger.warn(
      `${nameOf(variant)} does not implement the GraphQL interface ${wanted.name}, since their fields named ${misfit} differ. Give both the same type and arguments.`,
    );
  }
  return interfaces.size < size;
}

/** The fields that a type has once it implements its interfaces. */
function fieldsFor({ variant, fields, interfaces }: Implementer, implementsType: Implements): Map<string, FieldRecord> {
  const declared = declaredFields(variant, 'output');
  const result = new Map<string, FieldRecord>();
  for (const [name, wanted] of [...interfaces].flatMap((it) => [...interfaceFieldsOf(it)])) {
    const own = result.get(name) ?? fields.get(name) ?? wanted;
    result.set(name, own);
    if (!own.isDerived || fitsInterfaceField(own, wanted, implementsType)) continue;
    // A derived type that does not fit is replaced by that of a `@Field`: the variant's own, or else the interface's.
    const written = declared.get(own.name);
    const { typeFn, options, methodArgs } = written && !interfaceRecordOf(written.target) ? written : wanted;
    result.set(name, { ...own, typeFn, options, methodArgs, isDerived: false });
  }
  return result;
}

function implement(implementer: Implementer, implementsType: Implements): void {
  const { variant, record, interfaces } = implementer;
  if (interfaces.size === 0) return;
  const added = fieldsFor(implementer, implementsType);
  const own = fieldsByName(record.properties ?? []);
  for (const [name, field] of added) if (!own.has(name)) restrictListedField(field, variant, record.name);
  record.properties = [...new Map([...own, ...added]).values()];
  record.interfaces = [...listedBy(record), ...interfaces].map(({ target }) => target);
  for (const wanted of interfaces) wanted.resolveType ??= resolveType;
}

/** Unlike Nest's own, this finds the instance behind what `ClassSerializerInterceptor` has made. */
function resolveType(value: object, _: unknown, { schema }: GraphQLResolveInfo, type?: GraphQLInterfaceType): unknown {
  const names = lineage(classOf(instanceBehind(value))).flatMap((owner) => typeRecordOf(owner, 'output')?.name ?? []);
  const isPossible = (name: string): boolean => {
    const found = schema.getType(name) as GraphQLInterfaceType | undefined;
    // graphql-jit does not say which interface it means.
    return !!found && (!type || schema.isSubType(type, found));
  };
  return names.find(isPossible) ?? (value as { __typename?: unknown }).__typename;
}

/** The interfaces in a type's `implements`, as its decorator had them. */
const listedBy = perObject(({ interfaces = [] }: TypeRecord): TypeRecord[] => {
  const isThunk = typeof interfaces === 'function' && !interfaceRecordOf(interfaces);
  const listed = isThunk ? referenceOf({ typeFn: interfaces as () => unknown }) : interfaces;
  return [listed].flat().flatMap((target) => interfaceRecordOf(target) ?? []);
});

/** The interfaces that Nest gives a type: those that it lists, and its parent's. */
function interfacesOf(record: TypeRecord): TypeRecord[] {
  const parent: unknown = Object.getPrototypeOf(record.target);
  const inherited = typeRecordOf(parent, 'output') ?? interfaceRecordOf(parent);
  return [...listedBy(record), ...(inherited ? interfacesOf(inherited) : [])];
}

function withImplemented(interfaces: readonly TypeRecord[]): Set<TypeRecord> {
  const all = new Set(interfaces);
  for (const record of all) for (const implemented of interfacesOf(record)) all.add(implemented);
  return all;
}

/** All fields of an interface, with those that it inherits. */
function interfaceFieldsOf(record: TypeRecord): Map<string, FieldRecord> {
  const parent = interfaceRecordOf(Object.getPrototypeOf(record.target));
  const listed = [...withImplemented(listedBy(record))].flatMap(({ properties = [] }) => properties);
  return fieldsByName([...(parent ? interfaceFieldsOf(parent).values() : []), ...listed, ...(record.properties ?? [])]);
}

function fieldsByName(fields: readonly FieldRecord[]): Map<string, FieldRecord> {
  return new Map(fields.map((field) => [field.schemaName, field]));
}
