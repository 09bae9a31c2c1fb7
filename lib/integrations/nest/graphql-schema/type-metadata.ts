import { type AnyClass, checkPeer, type Data, missingFunctions, type PeerRange } from '../../../support/index.js';
import { ENTRY_POINT } from '../peers.js';

// The parts of `TypeMetadataStorage` that this folder uses. This entry point must load without @nestjs/graphql, so it
// takes the storage from the global object, where that package keeps it for its own copies to share.

/** The versions whose storage is described here. */
export const NEST_GRAPHQL: PeerRange = { name: '@nestjs/graphql', from: '12.0.0' };

/** What `@Field` records. */
export interface FieldMetadata {
  readonly name: string;
  readonly schemaName: string;
  readonly target: { _GRAPHQL_METADATA_FACTORY?(): Record<string, { type?: unknown } | undefined> };
  readonly options: { readonly nullable?: unknown };
  typeFn(): unknown;
}

/** What `@ObjectType`, `@InputType` and their like record. */
export interface TypeMetadata {
  readonly name: string;
  readonly isAbstract?: boolean;
  properties?: readonly FieldMetadata[];
}

/** What `@Query`, `@Mutation`, `@Subscription` and `@ResolveField` record. */
export interface ResolverMetadata {
  readonly schemaName: string;
  readonly target: AnyClass;
  readonly methodName: string;
  readonly methodArgs?: readonly { name?: string; typeFn(): unknown; options: { isDecoded?: true; isArray?: true } }[];
  readonly objectTypeFn?: () => unknown;
}

/** The lists of resolvers of the three root types. */
export type RootGroup = 'queries' | 'mutations' | 'subscriptions';

const LISTERS = [
  'getObjectTypesMetadata',
  'getInterfacesMetadata',
  'getInputTypesMetadata',
  'getArgumentsMetadata',
] as const;
const FINDERS = ['getObjectTypeMetadataByTarget', 'getInputTypeMetadataByTarget'] as const;

/** `TypeMetadataStorage`. */
export interface MetadataStorage
  extends
    Record<RootGroup | 'fieldResolvers', ResolverMetadata[]>,
    Record<(typeof LISTERS)[number], () => TypeMetadata[]>,
    Record<(typeof FINDERS)[number], (target: unknown) => TypeMetadata | undefined> {
  readonly metadataByTargetCollection: { get(target: AnyClass): { resolver?: { typeFn?(): unknown } } };
  compile(...args: unknown[]): void;
}

/** Whether the process has loaded @nestjs/graphql. */
export function hasMetadataStorage(): boolean {
  return 'GqlTypeMetadataStorage' in globalThis;
}

/** The storage. Throws `PEER_UNSUPPORTED` where it lacks a method that this folder calls. */
export function metadataStorage(): MetadataStorage {
  const storage: Partial<MetadataStorage> = Reflect.get(globalThis, 'GqlTypeMetadataStorage') ?? {};
  const methods: Data = { metadataByTargetCollection: storage.metadataByTargetCollection?.get };
  for (const key of [...LISTERS, ...FINDERS]) methods[key] = storage[key];
  const missing = missingFunctions(methods);
  if (missing.length > 0) checkPeer(ENTRY_POINT, NEST_GRAPHQL, missing);
  return storage as MetadataStorage;
}
