import { type FieldMiddleware, type GqlTypeReference, TypeMetadataStorage } from '@nestjs/graphql';
import { type AnyClass, lineage, missingFunctions } from '../../support/index.js';

// All that is known here of how @nestjs/graphql records types. It calls `() => unionOf(Kind)` only after it has built
// every type that it knows, so this file calls those functions first, when the records are compiled.

/** Results or arguments. */
export type Side = 'output' | 'input';

interface TypeOptions {
  readonly nullable?: boolean | 'items' | 'itemsAndList';
  readonly isArray?: boolean;
  readonly arrayDepth?: number;
  readonly defaultValue?: unknown;
}

/** What `@Args` records. */
export interface ArgumentRecord {
  readonly name?: string;
  readonly typeFn: () => unknown;
  readonly options: TypeOptions;
}

/** What `@Field` records. */
export interface FieldRecord {
  readonly name: string;
  readonly schemaName: string;
  readonly target: unknown;
  readonly typeFn: () => GqlTypeReference;
  readonly options: TypeOptions;
  readonly description?: string;
  readonly deprecationReason?: string;
  readonly methodArgs?: readonly ArgumentRecord[];
  /** Whether the model had a say in its type. */
  readonly isDerived?: boolean;
  middleware?: FieldMiddleware[];
}

/** What `@ObjectType`, `@InterfaceType` and `@InputType` record. */
export interface TypeRecord {
  readonly target: object;
  readonly name: string;
  readonly description?: string;
  readonly isOneOf?: boolean;
  readonly isAbstract?: boolean;
  readonly extensions?: Record<string, unknown>;
  properties?: readonly FieldRecord[];
  /** A class, a list of them, or a function that gives either. */
  interfaces?: object;
  resolveType?: object;
}

/** A type that comes from the model. Its `record` counts only where the class has no decorator of its own. */
export interface DerivedType {
  readonly side: Side;
  readonly record: TypeRecord;
  readonly fields: readonly FieldRecord[];
  /** Whether these go beside the class's own fields, and not in their place. */
  readonly isAddition?: boolean;
}

/** What `createUnionType` records. */
export interface UnionRecord {
  readonly id: symbol;
  readonly name: string;
  readonly description: string | undefined;
  readonly typesFn: () => readonly object[];
  readonly resolveType: (value: unknown) => object;
}

/** What `registerEnumType` records. */
interface EnumRecord {
  readonly ref: object;
  readonly name: string;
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
  getObjectTypeMetadataByTarget(target: unknown): TypeRecord | undefined;
  getInterfaceMetadataByTarget(target: unknown): TypeRecord | undefined;
  getInputTypeMetadataByTarget(target: unknown): TypeRecord | undefined;
  getObjectTypesMetadata(): TypeRecord[];
  getInterfacesMetadata(): TypeRecord[];
  getInputTypesMetadata(): TypeRecord[];
  getArgumentsMetadata(): TypeRecord[];
  getEnumsMetadata(): EnumRecord[];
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
const derivedRecords = new WeakSet<TypeRecord>();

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
  derivedRecords.add(type.record);
  derived.set(type, type.isAddition ? [] : ownFieldsOf(type.record.target));
}

/** The `@ObjectType`, `@InterfaceType` or `@InputType` that the user gave a class. */
export function declaredType(target: object, side: Side): TypeRecord | undefined {
  const record =
    recordOf(target, side) ?? (side === 'output' ? storage.getInterfaceMetadataByTarget(target) : undefined);
  return record && derivedRecords.has(record) ? undefined : record;
}

/** The `@Field`s of a class and its base classes, by property. Those of a type of the other side alone do not count. */
export function declaredFields(target: AnyClass, side: Side): Map<string, FieldRecord> {
  const other = opposite(side);
  storage.loadClassPluginMetadata([{ target }]);
  const owners = lineage(target).filter((owner) => declaredType(owner, side) ?? !declaredType(owner, other));
  return new Map(owners.reverse().flatMap((owner) => ownFieldsOf(owner).map((field) => [field.name, field])));
}

/** Whether a property has `@HideField`. */
export function isHiddenField(target: AnyClass, key: string): boolean {
  return Reflect.hasMetadata('graphql:hide_field', target.prototype, key);
}

/** Whether Nest's CLI plugin made a field, for a property without `@Field`. */
export function isPluginMade({ target, name }: FieldRecord): boolean {
  type Factory = () => Record<string, { type?: unknown } | undefined>;
  const factory = Reflect.get(target as object, '_GRAPHQL_METADATA_FACTORY') as Factory | undefined;
  return factory?.()[name]?.type !== undefined;
}

/** The other side. */
export function opposite(side: Side): Side {
  return side === 'output' ? 'input' : 'output';
}

/** What a field names, if that can be told yet. */
export function referenceOf({ typeFn }: Typed): unknown {
  try {
    return typeFn?.();
  } catch {
    // It may belong to another application. Nest calls it again for the schema that needs it.
    return undefined;
  }
}

/** Whether Nest has one type on both sides for what the CLI plugin names. */
export function isPlainReference(reference: unknown): boolean {
  return [String, Number, Boolean, Date].includes(reference as never) || enumOf(reference) !== undefined;
}

/** The object type or the input type of a class, whether declared or derived. */
export function recordOf(target: unknown, side: Side): TypeRecord | undefined {
  return side === 'output'
    ? storage.getObjectTypeMetadataByTarget(target)
    : storage.getInputTypeMetadataByTarget(target);
}

/** The `@InterfaceType` of a class. */
export function interfaceRecordOf(target: unknown): TypeRecord | undefined {
  return storage.getInterfaceMetadataByTarget(target);
}

/** The record of a registered enum. */
export function enumOf(reference: unknown): EnumRecord | undefined {
  return storage.getEnumsMetadata().find(({ ref }) => ref === reference);
}

/** The union that a symbol stands for. */
export function unionRecordOf(reference: unknown): UnionRecord | undefined {
  return storage.getUnionsMetadata().find(({ id }) => id === reference);
}

/** Every type of a side that has fields. */
export function recordsOf(side: Side): TypeRecord[] {
  // Older versions keep a class's earlier record beside its last.
  const listed = side === 'output' ? storage.getObjectTypesMetadata() : storage.getInputTypesMetadata();
  const others = side === 'output' ? storage.getInterfacesMetadata() : storage.getArgumentsMetadata();
  return [...listed.filter((record) => recordOf(record.target, side) === record), ...others];
}

/** Everything that has a name in a schema, but scalars. */
export function namedRecords(): { readonly name: string }[] {
  return [...recordsOf('output'), ...recordsOf('input'), ...storage.getUnionsMetadata(), ...storage.getEnumsMetadata()];
}

/** The fields that a class itself declares. */
export function ownFieldsOf(target: object): readonly FieldRecord[] {
  const fields = storage.metadataByTargetCollection.get(target).fields.getAll();
  // Compiling gives a field its directives and extensions. A second time, it would drop a field resolver's arguments.
  if (fields.some(({ methodArgs }) => !methodArgs)) storage.compileClassMetadata([{ target }]);
  return [...fields];
}

/** Every query, mutation, subscription and field. */
export function allTyped(): Typed[] {
  const { queries, mutations, subscriptions, fieldResolvers } = storage;
  const fields = [...recordsOf('output'), ...recordsOf('input')].flatMap(({ target }) => ownFieldsOf(target));
  return [...queries, ...mutations, ...subscriptions, ...fieldResolvers, ...fields];
}

/** Asks each for its type, and records the types that this derives. */
export function discover(typed: readonly Typed[]): void {
  typed.forEach(referenceOf);
  for (let work = waiting.shift(); work; work = waiting.shift()) work();
  for (const union of unions) if (!storage.getUnionsMetadata().includes(union)) storage.addUnionMetadata(union);
  for (const { side, record } of derived.keys()) {
    if (!recordOf(record.target, side))
      storage[side === 'output' ? 'addObjectTypeMetadata' : 'addInputTypeMetadata'](record);
  }
}

/** Gives each derived type its fields, beside those that `@ResolveField` has added. */
export function placeDerivedFields(): void {
  for (const [{ side, record, fields, isAddition }, replaced] of derived) {
    const compiled = recordOf(record.target, side) as TypeRecord;
    const others = side === 'input' && !isAddition ? [] : (compiled.properties ?? []);
    const kept = others.filter((field) => !replaced.includes(field));
    const isKept = ({ schemaName }: FieldRecord): boolean => kept.some((it) => it.schemaName === schemaName);
    compiled.properties = [...fields.filter((field) => !isKept(field)), ...kept];
  }
}

/** The internals that are needed here, and that the installed version lacks. */
export function missingInternals(): string[] {
  const { compile, compileClassMetadata, loadClassPluginMetadata, metadataByTargetCollection } =
    storage as Partial<Storage>;
  const parts = { compile, compileClassMetadata, loadClassPluginMetadata };
  return missingFunctions({ ...parts, metadataByTargetCollection: metadataByTargetCollection?.get });
}

/** Takes over the compiling of the records. Where it cannot, each public function says so when it is called. */
export function aroundCompile(steps: (compile: () => void) => void): void {
  if (missingInternals().length > 0) return;
  const { compile } = storage;
  storage.compile = function (...args): void {
    storage.loadClassPluginMetadata([...recordsOf('output'), ...recordsOf('input')]);
    steps(() => compile.apply(this, args));
  };
}
