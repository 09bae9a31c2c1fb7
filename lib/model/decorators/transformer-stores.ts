import {
  Exclude,
  type ExposeMetadata,
  type TransformationType,
  type TransformMetadata,
  type TypeMetadata,
} from 'class-transformer';
// @ts-expect-error This file has no types, and the package's index does not export its storage.
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { variantListeners } from '../../registry/index.js';
import { type AnyClass, checkPeer, DefinitionError, lineage, type PeerRange, shared } from '../../support/index.js';
import { validatedClasses } from './validated-classes.js';

type ByClass = Map<unknown, Map<string | undefined, unknown>>;

/** The lists in which class-transformer keeps its four decorators. */
export const TRANSFORMER_LISTS = [
  '_typeMetadatas',
  '_transformMetadatas',
  '_exposeMetadatas',
  '_excludeMetadatas',
] as const;

/** Where one copy of class-transformer keeps what its decorators recorded. */
interface TransformerStore extends Record<(typeof TRANSFORMER_LISTS)[number], ByClass> {
  findTypeMetadata(target: AnyClass, key: string): TypeMetadata | undefined;
  findExposeMetadata(target: AnyClass, key: string): ExposeMetadata | undefined;
  findTransformMetadatas(target: AnyClass, key: string, direction: TransformationType): TransformMetadata[];
  getExposedProperties(target: AnyClass, direction: TransformationType): string[];
  getExcludedProperties(target: AnyClass, direction: TransformationType): string[];
  getStrategy(target: AnyClass): 'excludeAll' | 'exposeAll' | 'none';
}

const STORE_PATH = /node_modules[\\/]class-transformer[\\/]/;

const STORE_METHODS = [
  'findTypeMetadata',
  'findExposeMetadata',
  'findExposeMetadataByCustomName',
  'findTransformMetadatas',
  'getExposedProperties',
  'getExcludedProperties',
  'getStrategy',
];

/** The versions of class-transformer that work. */
export const CLASS_TRANSFORMER: PeerRange = { name: 'class-transformer', from: '0.5.1' };

/** Throws where class-transformer lacks internals that are read. */
export function checkTransformerParts(missing: readonly string[]): void {
  if (missing.length > 0) checkPeer('Reading decorators', CLASS_TRANSFORMER, missing);
}

const ownStore = defaultMetadataStorage as TransformerStore;

/** Each copy of this package adds the store beside it, which finds those that a bundle hides from the module cache. */
const stores = shared('class-transformer stores', () => new Set<TransformerStore>()).add(ownStore);

/** The stores that have been found so far. */
export const knownStores: ReadonlySet<TransformerStore> = stores;

// A bundler may give `Exclude` and the import of the store different copies. Then no store knows this class.
@Exclude()
class Probe {}

/** A store with what every loaded copy of class-transformer knows about a class. Each copy keeps its own. */
export function transformerStoreFor(target: AnyClass): TransformerStore {
  findStoresFor([target]);
  const knowsProbe = (store: TransformerStore): boolean => store.getStrategy(Probe) === 'excludeAll';
  if (!knowsProbe(ownStore) && ![...stores].some(knowsProbe)) {
    throw duplicated('Mark it as external in the bundler, or alias "class-transformer" to "class-transformer/cjs".');
  }
  if (stores.size === 1) return ownStore;
  const merged = new (ownStore.constructor as new () => TransformerStore)();
  for (const store of stores) {
    for (const list of TRANSFORMER_LISTS) for (const owner of lineage(target)) copy(store[list], merged[list], owner);
  }
  return merged;
}

/** The classes in which `@Expose` may be on a key. */
export function classesThatMayExpose(targets: readonly AnyClass[], key: string): AnyClass[] {
  findStoresFor(targets);
  const lists = [...stores].map((store) => store._exposeMetadatas);
  const mayExpose = (owner: AnyClass): boolean =>
    lists.some((list) => Array.isArray(list) || list.get(owner)?.has(key));
  return targets.filter((target) => lineage(target).some(mayExpose));
}

// A search reads the name of every loaded module, which a large service cannot afford for each class at start-up. While
// that runs, no code of the user's decorates a class, so a search is repeated only for a class that may be newer than it.
const searches = { count: 0, validatedClasses: 0, areShared: false };
const searchesBefore = new WeakMap<AnyClass, number>();

/** Does synchronous work that reads many classes, with one search for copies of class-transformer among them. */
export function readingManyClasses(work: () => void): void {
  const { areShared } = searches;
  searches.areShared = true;
  try {
    searchModules();
    work();
  } finally {
    searches.areShared = areShared;
  }
}

/** Notes that a class exists by now, so that the next search counts for it. */
export function expectClass(target: AnyClass): void {
  if (!searchesBefore.has(target)) searchesBefore.set(target, searches.count);
}
variantListeners.push(({ variant }) => expectClass(variant));

function wasSearchedFor(target: AnyClass): boolean {
  expectClass(target);
  return (
    (searchesBefore.get(target) as number) < searches.count ||
    (validatedClasses().get(target) ?? Infinity) < searches.validatedClasses
  );
}

function searchModules(): void {
  // Not imported, or a bundler would try to follow the `require` that it makes.
  const { cache } = process.getBuiltinModule('node:module').createRequire(process.execPath);
  for (const path of Object.keys(cache)) {
    const found = path.endsWith('storage.js') && (cache[path]?.exports?.defaultMetadataStorage as object | undefined);
    if (found && ('_excludeMetadatas' in found || STORE_PATH.test(path))) stores.add(found as TransformerStore);
  }
  searches.count++;
  if (searches.areShared) searches.validatedClasses = validatedClasses().size;
}

function findStoresFor(targets: readonly AnyClass[]): void {
  if (!searches.areShared || !targets.every(wasSearchedFor)) searchModules();
  // Without one of these, a field with `@Exclude` would pass for one without.
  const missing = [
    ...TRANSFORMER_LISTS.filter((list) => [...stores].some((store) => !store?.[list])),
    ...STORE_METHODS.filter((method) => typeof Reflect.get(ownStore ?? {}, method) !== 'function'),
  ];
  checkTransformerParts(missing.map((key) => `MetadataStorage.${key}`));
}

function copy(from: ByClass | { target: unknown }[], into: ByClass, owner: AnyClass): void {
  if (Array.isArray(from)) {
    if (from.some(({ target }) => target === owner)) throw duplicated('One copy is older than 0.3: upgrade it.');
    return;
  }
  for (const [key, recorded] of from.get(owner) ?? []) {
    const byKey = into.get(owner) ?? new Map<string | undefined, unknown>();
    const earlier = byKey.get(key);
    into.set(owner, byKey.set(key, Array.isArray(earlier) ? earlier.concat(recorded) : recorded));
  }
}

function duplicated(cure: string): DefinitionError {
  const problem = 'class-transformer is loaded twice, so @Exclude and its other decorators cannot be read.';
  return new DefinitionError('TRANSFORMER_DUPLICATED', `${problem} ${cure}`);
}
