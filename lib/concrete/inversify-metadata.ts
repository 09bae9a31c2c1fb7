import { type AnyClass, checkPeer, lineage, perClass } from '../support/index.js';

/** Which of a token's bindings is meant, in the form that Inversify's `get` and `getAll` take. */
export interface Qualifier {
  readonly name?: PropertyKey;
  readonly tag?: { readonly key: PropertyKey; readonly value: unknown };
  readonly chained?: boolean;
}

/** What Inversify's decorators say of one parameter or property. */
export interface InversifyInjection {
  readonly token: unknown;
  readonly isOptional: boolean;
  readonly multiple: boolean;
  readonly qualifier: Qualifier | undefined;
}

/** What Inversify's decorators say of a class. */
interface InversifyMetadata {
  /** A sparse array: only some parameters have a decorator. */
  readonly parameters: readonly InversifyInjection[];
  readonly properties: ReadonlyMap<string | symbol, InversifyInjection>;
  readonly postConstruct: readonly (string | symbol)[];
  readonly asyncPostConstruct: readonly (string | symbol)[];
  readonly preDestroy: readonly (string | symbol)[];
  /** The argument of `@injectable()`. */
  readonly scope: string | undefined;
  /** Why the planner cannot build the class, in words that follow its name. */
  readonly obstacle: string | undefined;
}

interface RecordedElement {
  readonly kind: number;
  readonly value?: unknown;
  readonly isFromTypescriptParamType?: boolean;
  readonly optional?: boolean;
  readonly chained?: boolean;
  readonly name?: PropertyKey;
  readonly tags?: ReadonlyMap<PropertyKey, unknown>;
}

interface RecordedClass {
  readonly constructorArguments?: readonly (RecordedElement | undefined)[];
  readonly properties?: ReadonlyMap<string | symbol, RecordedElement>;
  readonly lifecycle?: Partial<Record<string, Iterable<string | symbol>>>;
  readonly scope?: string;
}

// Inversify's private keys and numbers. The core may not import it to get them.
const CLASS_KEY = '@inversifyjs/core/classMetadataReflectKey';
const VERSION_6_KEYS = ['inversify:tagged', 'inversify:tagged_props', 'post_construct'];
const LIFECYCLE_KEYS = ['postConstructMethodNames', 'preDestroyMethodNames'];
const LAZY = Symbol.for('@inversifyjs/common/islazyServiceIdentifier');
const KINDS = { multiple: 0, single: 1, unmanaged: 2 };

/** Reads Inversify's decorators, once. A class that has none of its own takes its base class's. */
export const inversifyMetadataOf = perClass((target): InversifyMetadata => {
  const recorded: RecordedClass = Reflect.getMetadata(CLASS_KEY, target) ?? {};
  const own: RecordedClass = Reflect.getOwnMetadata(CLASS_KEY, target) ?? {};
  const parameters: InversifyInjection[] = [];
  own.constructorArguments?.forEach((element, index) => {
    if (element && !element.isFromTypescriptParamType) parameters[index] = injectionOf(element);
  });
  const properties = [...(recorded.properties ?? [])].filter(([, { kind }]) => kind !== KINDS.unmanaged);
  const postConstruct = [...(recorded.lifecycle?.postConstructMethodNames ?? [])];
  const isAsync = (key: PropertyKey): boolean => target.prototype[key]?.[Symbol.toStringTag] === 'AsyncFunction';
  return {
    parameters,
    properties: new Map(properties.map(([key, element]) => [key, injectionOf(element)])),
    postConstruct: postConstruct.filter((key) => !isAsync(key)),
    asyncPostConstruct: postConstruct.filter(isAsync),
    preDestroy: [...(recorded.lifecycle?.preDestroyMethodNames ?? [])],
    scope: own.scope,
    obstacle: obstacleIn(target, recorded),
  };
});

/** For a class that Inversify has planned dependencies for. Throws where its decorators are not under the known key. */
export function checkInversifyMetadata(target: AnyClass): void {
  if (Reflect.hasMetadata(CLASS_KEY, target)) return;
  checkPeer('Resolving concretes', { name: 'inversify', from: '8.3.0' }, [`the metadata ${CLASS_KEY}`]);
}

function injectionOf({ kind, value, optional, chained, name, tags }: RecordedElement): InversifyInjection {
  const [tag] = [...(tags ?? [])].map(([key, value]) => ({ key, value }));
  const multiple = kind === KINDS.multiple;
  return {
    token: LAZY in Object(value) ? (value as { unwrap(): unknown }).unwrap() : value,
    isOptional: optional === true || kind === KINDS.unmanaged,
    multiple,
    qualifier: multiple || name !== undefined || tag ? { name, tag, chained } : undefined,
  };
}

function obstacleIn(target: AnyClass, recorded: RecordedClass): string | undefined {
  const isOld =
    lineage(target).some((owner) => VERSION_6_KEYS.some((key) => Reflect.hasOwnMetadata(key, owner))) ||
    Object.entries(recorded.lifecycle ?? {}).some(([key, methods]) => methods && !LIFECYCLE_KEYS.includes(key));
  if (isOld) return 'has the decorators of an Inversify older than version 8';
  for (const element of [...(recorded.constructorArguments ?? []), ...(recorded.properties?.values() ?? [])]) {
    if (!element) continue;
    if (!Object.values(KINDS).includes(element.kind)) return 'has an @optional, @named or @tagged without an @inject';
    if ((element.tags?.size ?? 0) > 1) return 'has more than one @tagged in one place';
  }
  return undefined;
}
