import { type FieldMiddleware, type GqlTypeReference, TypeMetadataStorage } from '@nestjs/graphql';
import { type AnyClass, lineage, missingFunctions, patcherOf, type PeerRange, shared } from '../../support/index.js';

// All use of @nestjs/graphql's `TypeMetadataStorage`. Nest calls `() => unionOf(Kind)` only after it has built every
// type that it knows, which is too late to add one. So this file calls those functions first, around `compile`.

/** Whether a type is for results or for arguments. */
export type TypeSide = 'output' | 'input';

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
  /** Whether its type was derived from the class's model, and not only from a `@Field`. */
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
  readonly side: TypeSide;
  readonly record: TypeRecord;
  readonly fields: readonly FieldRecord[];
  /** Whether these go beside the class's own fields, and not in their place. */
  readonly isAddition?: boolean;
}

/** What `createUnionType` records. */
interface UnionRecord {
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

interface TypedRecord {
  readonly typeFn?: () => unknown;
  readonly methodArgs?: readonly TypedRecord[];
}

interface MetadataStorage extends Record<'queries' | 'mutations' | 'subscriptions' | 'fieldResolvers', TypedRecord[]> {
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

const storage = TypeMetadataStorage as unknown as MetadataStorage;
const pendingWork: (() => void)[] = [];
const unions: UnionRecord[] = [];
/** The derived types, each with the `@Field`s that its class had, which its derived fields replace. */
const derived = new Map<DerivedType, readonly FieldRecord[]>();
const derivedRecords = new WeakSet<TypeRecord>();

/** Runs some work when a schema is next built. By then every file has loaded, and every `@Field` is recorded. */
export function beforeNextSchema(work: () => void): void {
  pendingWork.push(work);
}

/** Adds a union to every schema that refers to it. */
export function addUnion(record: UnionRecord): void {
  unions.push(record);
}

/** Adds a type to every schema that refers to it. */
export function addType(type: DerivedType): void {
  derivedRecords.add(type.record);
  derived.set(type, type.isAddition ? [] : ownFieldRecordsOf(type.record.target));
}

/** The `@ObjectType`, `@InterfaceType` or `@InputType` that the user gave a class. */
export function declaredType(target: object, side: TypeSide): TypeRecord | undefined {
  const record =
    typeRecordOf(target, side) ?? (side === 'output' ? storage.getInterfaceMetadataByTarget(target) : undefined);
  return record && derivedRecords.has(record) ? undefined : record;
}

/** The `@Field`s of a class and its base classes, by property. Skips a class that is a type only on the other side. */
export function declaredFields(target: AnyClass, side: TypeSide): Map<string, FieldRecord> {
  const other = opposite(side);
  storage.loadClassPluginMetadata([{ target }]);
  const owners = lineage(target).filter((owner) => declaredType(owner, side) ?? !declaredType(owner, other));
  return new Map(owners.reverse().flatMap((owner) => ownFieldRecordsOf(owner).map((field) => [field.name, field])));
}

/** Whether a property has `@HideField`. Only newer versions record that, and export this key. */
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
export function opposite(side: TypeSide): TypeSide {
  return side === 'output' ? 'input' : 'output';
}

/** The type that a field or an argument names, or `undefined` if its type function throws. */
export function referenceOf({ typeFn }: TypedRecord): unknown {
  try {
    return typeFn?.();
  } catch {
    // It may belong to another application. Nest calls it again for the schema that needs it.
    return undefined;
  }
}

/** Whether a type is a built-in scalar or a registered enum, which serves both inputs and results. */
export function isPlainReference(reference: unknown): boolean {
  return [String, Number, Boolean, Date].includes(reference as never) || enumRecordOf(reference) !== undefined;
}

/** The object type or the input type of a class, whether declared or derived. */
export function typeRecordOf(target: unknown, side: TypeSide): TypeRecord | undefined {
  return side === 'output'
    ? storage.getObjectTypeMetadataByTarget(target)
    : storage.getInputTypeMetadataByTarget(target);
}

/** The `@InterfaceType` of a class. */
export function interfaceRecordOf(target: unknown): TypeRecord | undefined {
  return storage.getInterfaceMetadataByTarget(target);
}

/** The record of a registered enum. */
export function enumRecordOf(reference: unknown): EnumRecord | undefined {
  return storage.getEnumsMetadata().find(({ ref }) => ref === reference);
}

/** The union that a symbol from `createUnionType` refers to. */
export function unionRecordOf(reference: unknown): UnionRecord | undefined {
  return storage.getUnionsMetadata().find(({ id }) => id === reference);
}

/** Every type of a side that has fields. */
export function recordsOf(side: TypeSide): TypeRecord[] {
  // Older versions keep a class's earlier record beside its last.
  const listed = side === 'output' ? storage.getObjectTypesMetadata() : storage.getInputTypesMetadata();
  const others = side === 'output' ? storage.getInterfacesMetadata() : storage.getArgumentsMetadata();
  return [...listed.filter((record) => typeRecordOf(record.target, side) === record), ...others];
}

/** Everything that has a name in a schema, but scalars. */
export function namedRecords(): { readonly name: string }[] {
  return [...recordsOf('output'), ...recordsOf('input'), ...storage.getUnionsMetadata(), ...storage.getEnumsMetadata()];
}

/** The fields that a class itself declares. */
export function ownFieldRecordsOf(target: object): readonly FieldRecord[] {
  const fields = storage.metadataByTargetCollection.get(target).fields.getAll();
  // Compiling gives a field its directives and extensions. A second time, it would drop a field resolver's arguments.
  if (fields.some(({ methodArgs }) => !methodArgs)) storage.compileClassMetadata([{ target }]);
  return [...fields];
}

/** Every query, mutation, subscription and field. */
export function allTyped(): TypedRecord[] {
  const { queries, mutations, subscriptions, fieldResolvers } = storage;
  const fields = [...recordsOf('output'), ...recordsOf('input')].flatMap(({ target }) => ownFieldRecordsOf(target));
  return [...queries, ...mutations, ...subscriptions, ...fieldResolvers, ...fields];
}

/** Calls each type function, and adds to Nest's storage the types that `unionOf` and `inputOf` derive on the way. */
export function discoverTypes(typed: readonly TypedRecord[]): void {
  typed.forEach(referenceOf);
  for (let work = pendingWork.shift(); work; work = pendingWork.shift()) work();
  for (const union of unions) if (!storage.getUnionsMetadata().includes(union)) storage.addUnionMetadata(union);
  for (const { side, record } of derived.keys()) {
    if (!typeRecordOf(record.target, side))
      storage[side === 'output' ? 'addObjectTypeMetadata' : 'addInputTypeMetadata'](record);
  }
}

/** Gives each derived type its fields, beside those that `@ResolveField` has added. */
export function placeDerivedFields(): void {
  for (const [{ side, record, fields, isAddition }, replaced] of derived) {
    const compiled = typeRecordOf(record.target, side) as TypeRecord;
    const others = side === 'input' && !isAddition ? [] : (compiled.properties ?? []);
    const kept = others.filter((field) => !replaced.includes(field));
    const isKept = ({ schemaName }: FieldRecord): boolean => kept.some((it) => it.schemaName === schemaName);
    compiled.properties = [...fields.filter((field) => !isKept(field)), ...kept];
  }
}

/** The versions of @nestjs/graphql that can have derived types. */
export const NEST_GRAPHQL: PeerRange = { name: '@nestjs/graphql', from: '12.0.0' };

const STORAGE_METHODS = [
  'compile',
  'compileClassMetadata',
  'loadClassPluginMetadata',
  'getObjectTypeMetadataByTarget',
  'getInterfaceMetadataByTarget',
  'getInputTypeMetadataByTarget',
  'getObjectTypesMetadata',
  'getInterfacesMetadata',
  'getInputTypesMetadata',
  'getArgumentsMetadata',
  'getEnumsMetadata',
  'getUnionsMetadata',
  'addObjectTypeMetadata',
  'addInputTypeMetadata',
  'addUnionMetadata',
] as const;

/** The internals that are needed here, and that the installed version lacks. */
export function missingInternals(): string[] {
  const methods = Object.fromEntries(STORAGE_METHODS.map((key) => [key, storage[key]]));
  return missingFunctions({ ...methods, metadataByTargetCollection: storage.metadataByTargetCollection?.get });
}

type CompileHook = (compile: () => void) => void;

/** One for each copy of this package, since each has derived types of its own. */
const compileHooks = shared('graphql compile hooks', (): CompileHook[] => []);

/** Runs a hook around `TypeMetadataStorage.compile`. If internals are missing, each public function throws instead. */
export function aroundCompile(hook: CompileHook): void {
  if (missingInternals().length > 0) return;
  compileHooks.push(hook);
  patcherOf('sealed-kinds/graphql', NEST_GRAPHQL)('TypeMetadataStorage', storage, 'compile', (compile) => (...args) => {
    storage.loadClassPluginMetadata([...recordsOf('output'), ...recordsOf('input')]);
    const runFrom = (at: number): void =>
      at < 0 ? compile.apply(storage, args) : compileHooks[at]?.(() => runFrom(at - 1));
    runFrom(compileHooks.length - 1);
  });
}
