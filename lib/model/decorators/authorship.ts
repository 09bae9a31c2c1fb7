import { types } from 'node:util';
import { type Data, isObject } from '../../support/index.js';
import { inspectFunction } from './inspect-function.js';

// class-validator registers its own validators exactly as a user's, and keeps their functions in a closure. A name, a
// message and a trial run can all be alike. Where a function was written cannot.

/** Who wrote a validator. `unknown` is for a runtime that cannot tell, and for a copy of class-validator out of sight. */
export type Author = 'class-validator' | 'user' | 'unknown';

/** What one copy of class-validator exports. */
type Library = Readonly<Record<string, unknown>>;

/** The decorators whose names are not their validators' with a capital. */
const DECORATORS: Readonly<Record<string, string>> = {
  isLength: 'Length',
  isUuid: 'IsUUID',
  isIp: 'IsIP',
  isIso8601: 'IsISO8601',
};

const authors = new WeakMap<object, Author>();
const stockPlaces = new Map<string, readonly unknown[]>();
let libraries: readonly Library[] | undefined;

/** Who wrote a validator that has the name of one of class-validator's. Nothing of the validator is called. */
export function authorOfValidator(name: string, validate: unknown): Author {
  if (typeof validate !== 'function') return 'user';
  return remembered(validate, () => {
    const wrapper = inspectFunction(validate, 'closure');
    const places = placesOfStock(name);
    if (!wrapper || places.length === 0) return 'unknown';
    const wrapped = wrapper.closure.map((held) => ownValue(held, 'validate')).filter(Boolean);
    if (wrapped.some((inner) => places.includes(inspectFunction(inner)?.place))) return 'class-validator';
    return wrapped.length === 0 || scriptsOf('registerDecorator').includes(wrapper.script) ? 'user' : 'unknown';
  });
}

/** Whether a condition that is named `isOptional` was written outside class-validator. A bundle does not show that. */
export function isUsersCondition(condition: object): boolean {
  const author = remembered(condition, () => {
    const [own, scripts] = [inspectFunction(condition), scriptsOf('IsOptional')];
    return own && scripts.length > 0 && !scripts.includes(own.script) ? 'user' : 'unknown';
  });
  return author === 'user';
}

function remembered(subject: object, find: () => Author): Author {
  const author = authors.get(subject) ?? find();
  authors.set(subject, author);
  return author;
}

/** Where each copy of class-validator has the function of a validator. The decorator is made, and never applied. */
function placesOfStock(name: string): readonly unknown[] {
  const decorator = DECORATORS[name] ?? name.charAt(0).toUpperCase() + name.slice(1);
  const places =
    stockPlaces.get(name) ??
    loadedLibraries()
      .map((library) => (library[decorator] as ((argument: object) => unknown) | undefined)?.({}))
      .flatMap((decorate) => inspectFunction(decorate, 'closure')?.closure ?? [])
      .flatMap((options) => inspectFunction(ownValue(ownValue(options, 'validator'), 'validate'))?.place ?? []);
  stockPlaces.set(name, places);
  return places;
}

function scriptsOf(name: string): string[] {
  return loadedLibraries().flatMap((library) => inspectFunction(library[name])?.script ?? []);
}

/** Reads a property without running a getter or a proxy's trap. */
function ownValue(holder: unknown, key: string): unknown {
  return isObject(holder) && !types.isProxy(holder) ? Object.getOwnPropertyDescriptor(holder, key)?.value : undefined;
}

function loadedLibraries(): readonly Library[] {
  if (libraries) return libraries;
  const { cache } = process.getBuiltinModule('node:module').createRequire(process.execPath);
  const loaded = Object.keys(cache)
    .filter((path) => /class-validator[\\/]cjs[\\/]index\.js$/.test(path))
    .map((path) => cache[path]?.exports as Data);
  return (libraries = [...new Set([...loaded, ...requiredLibrary()])]);
}

/** The copy that a bundle or a test runner keeps out of Node's cache. It is not imported, since it is slow to load. */
function requiredLibrary(): Library[] {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- An import cannot wait until it is needed.
    return [require('class-validator') as Library];
  } catch {
    // An ES module has no `require`.
    return [];
  }
}
