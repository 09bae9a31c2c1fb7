import { types } from 'node:util';
import { type Data, isObject } from '../../support/index.js';
import { closuresOf, inspectInternals } from '../inspector.js';

// Generated code replaces class-validator's own validators, and must never replace a user's. Both are registered alike,
// and a user's may have the same name and message. So V8's inspector is asked where each function was written.

/** Who wrote a validator. `unknown` where there is no inspector, or its copy of class-validator cannot be found. */
export type Author = 'class-validator' | 'user' | 'unknown';

/** A validator's function, and the name that it was registered under. */
export interface NamedValidator {
  readonly name: string;
  readonly validate: unknown;
}

/** What the engine knows about a function, and JavaScript does not show. */
interface FunctionFacts {
  /** The script that it is written in. */
  readonly script: string;
  /** Its place in that script. Functions share this only if they come from one piece of source. */
  readonly place: string;
  /** The values in the nearest scope that it closes over, if they were asked for. */
  readonly closure: readonly unknown[];
}

/** What one copy of class-validator exports. */
type Library = Readonly<Record<string, unknown>>;

type DecoratorFactory = (argument: object) => unknown;

const authors = new WeakMap<object, Author>();
const stockDecorators = new Map<string, readonly DecoratorFactory[]>();
const stockPlaces = new Map<string, readonly unknown[]>();
const stockScripts = new Map<string, readonly string[]>();
let libraries: readonly Library[] | undefined;

/**
 * Who wrote a validator. Nothing of it is called.
 *
 * @param neighbours - Those that will be asked about next. The engine answers far faster for many at once.
 */
export function authorOfValidator(subject: NamedValidator, neighbours: () => NamedValidator[]): Author {
  const { name, validate } = subject;
  if (typeof validate !== 'function') return 'user';
  if (!authors.has(validate)) {
    if (loadedLibraries().length > 0 && decoratorsNamed(name).length === 0) authors.set(validate, 'user');
    else findAuthors([subject, ...neighbours()]);
  }
  return authors.get(validate) as Author;
}

function findAuthors(validators: readonly NamedValidator[]): void {
  const names = new Map<object, string>();
  for (const { name, validate } of validators)
    if (typeof validate === 'function' && !authors.has(validate) && !names.has(validate)) names.set(validate, name);
  const wrappers = inspectFunctions([...names.keys()], 'closure');
  const wrappedBy = ({ closure }: FunctionFacts): unknown[] =>
    closure.map((variable) => ownValue(variable, 'validate')).filter(Boolean);
  const inners = inspectFunctions([...wrappers.values()].flatMap(wrappedBy));
  function authorOf(name: string, wrapper: FunctionFacts | undefined): Author {
    if (!wrapper || placesOfStock(name).length === 0) return 'unknown';
    const wrapped = wrappedBy(wrapper);
    if (wrapped.some((inner) => placesOfStock(name).includes(inners.get(inner)?.place))) return 'class-validator';
    return wrapped.length === 0 || scriptsOf('registerDecorator').includes(wrapper.script) ? 'user' : 'unknown';
  }
  for (const [validate, name] of names) authors.set(validate, authorOf(name, wrappers.get(validate)));
}

/** Whether a condition that is named `isOptional` was written outside class-validator. A bundle does not show that. */
export function isUsersCondition(condition: object): boolean {
  if (!authors.has(condition)) {
    const [own, scripts] = [inspectFunctions([condition]).get(condition), scriptsOf('IsOptional')];
    authors.set(condition, own && scripts.length > 0 && !scripts.includes(own.script) ? 'user' : 'unknown');
  }
  return authors.get(condition) === 'user';
}

/** The source positions of a built-in validator's function, one for each copy of class-validator. */
function placesOfStock(name: string): readonly unknown[] {
  let places = stockPlaces.get(name);
  if (places) return places;
  const decorators = decoratorsNamed(name).map((makeDecorator) => makeDecorator({}));
  const validators = [...inspectFunctions(decorators, 'closure').values()]
    .flatMap(({ closure }) => closure)
    .map((options) => ownValue(ownValue(options, 'validator'), 'validate'));
  stockPlaces.set(name, (places = [...inspectFunctions(validators).values()].map(({ place }) => place)));
  return places;
}

/** The decorator that each copy of class-validator has for a validator's name: `IsUUID` for `isUuid`. */
function decoratorsNamed(name: string): readonly DecoratorFactory[] {
  let decorators = stockDecorators.get(name);
  if (decorators) return decorators;
  const wanted = name === 'isLength' ? 'length' : name.toLowerCase();
  decorators = loadedLibraries().flatMap((library) =>
    Object.keys(library)
      .filter((key) => key.toLowerCase() === wanted && /^[A-Z]/.test(key) && typeof library[key] === 'function')
      .map((key) => library[key] as DecoratorFactory),
  );
  stockDecorators.set(name, decorators);
  return decorators;
}

function scriptsOf(name: string): readonly string[] {
  let scripts = stockScripts.get(name);
  if (scripts) return scripts;
  const found = inspectFunctions(loadedLibraries().map((library) => library[name]));
  stockScripts.set(name, (scripts = [...found.values()].map(({ script }) => script)));
  return scripts;
}

/** The facts about the functions among some values. Gives none where the runtime has no inspector or forbids it. */
function inspectFunctions(
  values: readonly unknown[],
  wanted: 'place' | 'closure' = 'place',
): ReadonlyMap<unknown, FunctionFacts> {
  const subjects = values.filter((value) => typeof value === 'function');
  const facts = new Map<unknown, FunctionFacts>();
  if (subjects.length === 0) return facts;
  inspectInternals(subjects, (internals, dereference) => {
    const closures = wanted === 'closure' ? closuresOf(internals, dereference) : [];
    internals.forEach((own, at) => {
      // A native function and a proxy have no location.
      const { scriptId: script, lineNumber, columnNumber } = own.get('[[FunctionLocation]]')?.value ?? {};
      const closure = closures[at] ?? [];
      if (script !== undefined)
        facts.set(subjects[at], { script, place: `${script}:${lineNumber}:${columnNumber}`, closure });
    });
  });
  return facts;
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
