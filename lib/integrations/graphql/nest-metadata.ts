import { type FieldMiddleware, type GqlTypeReference, TypeMetadataStorage } from '@nestjs/graphql';
import { type AnyClass, lineage } from '../../support/index.js';

// All that is known here of how @nestjs/graphql records types. It calls `() => unionOf(Kind)` only after it has built
// every type that it knows, so this file calls those functions first, when the records are compiled.

/** What `@Field` records. */
export interface FieldRecord {
  readonly name: string;
  readonly schemaName: string;
  readonly target: unknown;
  readonly typeFn: () => GqlTypeReference;
  readonly options: { nullable?: boolean | 'items' | 'itemsAndList'; isArray?: boolean; arrayDepth?: number };
  readonly methodArgs?: readonly Typed[];
  middleware?: FieldMiddleware[];
}

/** What `@ObjectType` and `@InputType` record. */
export interface TypeRecord {
  readonly target: object;
  readonly name: string;
  readonly description?: string;
  readonly isOneOf?: boolean;
  readonly extensions?: Record<string, unknown>;
  properties?: readonly FieldRecord[];
}

/** A type that comes from the model. Its `record` counts only where the class has no decorator of its own. */
export interface DerivedType {
  readonly side: 'output' | 'input';
  readonly record: TypeRecord;
  readonly fields: readonly FieldRecord[];
}

/** What `createUnionType` records. */
export interface UnionRecord {
  readonly id: symbol;
  readonly name: string;
  readonly description: string | undefined;
  readonly typesFn: () => readonly object[];
  readonly resolveType: (value: unknown) => object;
}

interface Typed {
  readonly typeFn?: () => unknown;
  readonly methodArgs?: readonly Typed[];
}

interface Storage extends Record<'queries' | 'mutations' | 'subscriptions' | 'fieldResolvers', Typed[]> {
  compile(...args: unknown[]): void;
  readonly metadataByTargetCollection: { get(target: object): { fields: { getAll(): FieldRecord[] } } };
  compileClassMetadata(records: { target: object }[]): void;
  loadClassPluginMetadata(records: { target: object }[]): void;
  getObjectTypeMetadataByTarget(target: object): TypeRecord | undefined;
  getInterfaceMetadataByTarget(target: object): TypeRecord | undefined;
  getInputTypeMetadataByTarget(target: object): TypeRecord | undefined;
  getObjectTypesMetadata(): TypeRecord[];
  getInterfacesMetadata(): TypeRecord[];
  getInputTypesMetadata(): TypeRecord[];
  getArgumentsMetadata(): TypeRecord[];
  getUnionsMetadata(): UnionRecord[];
  addObjectTypeMetadata(record: TypeRecord): void;
  addInputTypeMetadata(record: TypeRecord): void;
  addUnionMetadata(record: UnionRecord): void;
}

const storage = TypeMetadataStorage as unknown as Storage;
const waiting: (() => void)[] = [];
const unions: UnionRecord[] = [];
/** Each with the `@Field`s that its class had, which its derived fields replace. */
const derived = new Map<DerivedType, readonly FieldRecord[]>();

/** Runs some work when a schema is next built. By then every file has loaded, and every `@Field` is recorded. */
export function beforeNextSchema(work: () => void): void {
  waiting.push(work);
}

/** Adds a union to every schema that refers to it. */
export function addUnion(record: UnionRecord): void {
  unions.push(record);
}

/** Adds a type to every schema that refers to it. */
export function addType(type: DerivedType): void {
  derived.set(type, ownFieldsOf(type.record.target));
}

/** The `@ObjectType`, `@InterfaceType` or `@InputType` that the user gave a class. */
export function declaredType(target: object, side: DerivedType['side']): TypeRecord | undefined {
  const record =
    recordOf(target, side) ?? (side === 'output' ? storage.getInterfaceMetadataByTarget(target) : undefined);
  return [...derived.keys()].some((type) => type.record === record) ? undefined : record;
}

/** The `@Field`s of a class and its base classes, by property. Those of a type of the other side alone do not count. */
export function declaredFields(target: AnyClass, side: DerivedType['side']): Map<string, FieldRecord> {
  const other = side === 'output' ? 'input' : 'output';
  if (declaredType(target, side)) storage.loadClassPluginMetadata([{ target }]);
  const owners = lineage(target).filter((owner) => declaredType(owner, side) ?? !declaredType(owner, other));
  return new Map(owners.reverse().flatMap((owner) => ownFieldsOf(owner).map((field) => [field.name, field])));
}

/** Whether a property has `@HideField`. */
export function isHiddenField(target: AnyClass, key: string): boolean {
  return Reflect.hasMetadata('graphql:hide_field', target.prototype, key);
}

function recordOf(target: object, side: DerivedType['side']): TypeRecord | undefined {
  return side === 'output'
    ? storage.getObjectTypeMetadataByTarget(target)
    : storage.getInputTypeMetadataByTarget(target);
}

function ownFieldsOf(target: object): readonly FieldRecord[] {
  const fields = storage.metadataByTargetCollection.get(target).fields.getAll();
  // Compiling gives a field its directives and extensions. A second time, it would drop a field resolver's arguments.
  if (fields.some(({ methodArgs }) => !methodArgs)) storage.compileClassMetadata([{ target }]);
  return [...fields];
}

/** Every query, mutation, subscription and field. */
function allTyped(): Typed[] {
  const types = [
    storage.getObjectTypesMetadata(),
    storage.getInterfacesMetadata(),
    storage.getInputTypesMetadata(),
    storage.getArgumentsMetadata(),
  ].flat();
  const { queries, mutations, subscriptions, fieldResolvers } = storage;
  return [
    ...queries,
    ...mutations,
    ...subscriptions,
    ...fieldResolvers,
    ...types.flatMap(({ target }) => ownFieldsOf(target)),
  ];
}

function discover(typed: readonly Typed[]): void {
  for (const { typeFn } of typed) {
    try {
      typeFn?.();
    } catch {
      // It may belong to another application. Nest calls it again for the schema that needs it.
    }
  }
  for (let work = waiting.shift(); work; work = waiting.shift()) work();
  for (const union of unions) if (!storage.getUnionsMetadata().includes(union)) storage.addUnionMetadata(union);
  for (const { side, record } of derived.keys()) {
    if (!recordOf(record.target, side))
      storage[side === 'output' ? 'addObjectTypeMetadata' : 'addInputTypeMetadata'](record);
  }
}

const { compile } = storage;
storage.compile = function (...args): void {
  // A `@ResolveField` needs its type before the records are compiled, and arguments are listed only afterwards.
  discover(allTyped());
  compile.apply(this, args);
  discover(allTyped().flatMap(({ methodArgs }) => methodArgs ?? []));
  for (const [{ side, record, fields }, replaced] of derived) {
    const compiled = recordOf(record.target, side) as TypeRecord;
    const resolved = side === 'input' ? [] : (compiled.properties ?? []).filter((field) => !replaced.includes(field));
    const isResolved = ({ schemaName }: FieldRecord): boolean => resolved.some((it) => it.schemaName === schemaName);
    compiled.properties = [...fields.filter((field) => !isResolved(field)), ...resolved];
  }
};
