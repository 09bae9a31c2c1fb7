import { entryOf, type Instances, type KindTable, type OwnVariant } from '../registry/index.js';
import {
  type AnyClass,
  type AnyFunction,
  DefinitionError,
  describe,
  nameOf,
  type SharedArguments,
} from '../support/index.js';
import { handlersOf, matchedKindOf } from './handlers.js';

// A decorator leaves no trace in a type, so the handlers are told by their signatures.

type Methods<H> = Extract<H[keyof H], AnyFunction>;

type Taken<F> = F extends (...args: infer List) => unknown ? (List extends [] ? unknown : List[0]) : never;

/** The methods whose first parameter is a variant, a union of variants, or the kind. */
type Typed<F, K> = F extends unknown
  ? unknown extends Taken<F>
    ? never
    : Taken<F> extends K & object
      ? F
      : never
  : never;

/** The methods that would take any value, because they ignore it. */
type Untyped<F> = F extends unknown ? (unknown extends Taken<F> ? F : never) : never;

type Unhandled<H, K, M> = Exclude<M[keyof M]['prototype' & keyof M[keyof M]], Taken<Typed<Methods<H>, K>>>;

/** The methods that `dispatch` may call. One that ignores its value counts only where the others leave a gap. */
export type Handlers<H, K, M> =
  Typed<Methods<H>, K> | ([Unhandled<H, K, M>] extends [never] ? never : Untyped<Methods<H>>);

/** Refuses an object that cannot be a `@Matcher` of the kind, saying why. */
export type MatcherOf<H, K, M> = [Typed<Methods<H>, K>] extends [never]
  ? { 'a @Matcher needs a public method that takes': Instances<M> }
  : [Unhandled<H, K, M>] extends [never]
    ? unknown
    : [Untyped<Methods<H>>] extends [never]
      ? { 'variants that no public method takes': Unhandled<H, K, M> }
      : unknown;

type AfterValue<F> = F extends (value: never, ...args: infer List) => unknown ? List : never;

/** What `dispatch` passes on after the value: the arguments that suit every handler. */
export type HandlerArguments<H, K, M> = SharedArguments<AfterValue<Handlers<H, K, M>>>;

/** The part of a handle that calls handler classes. */
export interface Dispatching<K, M> {
  /** Calls the method of a `@Matcher` instance that handles the value's variant, with the further arguments. */
  dispatch<H extends object, V = unknown>(
    matcher: H & NoInfer<MatcherOf<H, K, M>>,
    value: OwnVariant<V, K, M, K>,
    ...args: HandlerArguments<H, K, M>
  ): ReturnType<Handlers<H, K, M>>;
}

/** Makes the methods of {@link Dispatching}. */
export function createDispatching(table: KindTable): Record<keyof Dispatching<object, object>, AnyFunction> {
  const handlersByClass = new WeakMap<AnyClass, readonly PropertyKey[]>();

  function findHandlers(matcher: object): readonly PropertyKey[] {
    const matched = matchedKindOf(matcher);
    if (matched !== table) throw notAMatcher(table, matcher, matched);
    const handlers = handlersOf(matcher.constructor, table);
    handlersByClass.set(matcher.constructor, handlers);
    return handlers;
  }

  return {
    dispatch(matcher: Record<PropertyKey, AnyFunction>, value: unknown, ...args: unknown[]) {
      const handlers = handlersByClass.get(matcher?.constructor) ?? findHandlers(matcher);
      return matcher[handlers[entryOf(table, value, 'dispatch').index] as PropertyKey]!(value, ...args);
    },
  };
}

function notAMatcher(table: KindTable, matcher: unknown, matched: KindTable | undefined): DefinitionError {
  let cure = "Add @Matcher, with this kind's handle, to its class.";
  if (matched) cure = `That class handles ${matched.name}: use that kind's handle.`;
  if (typeof matcher === 'function') cure = `Pass an instance of ${nameOf(matcher)}.`;
  return new DefinitionError(
    'MATCHER_UNDECLARED',
    `dispatch needs a @Matcher of ${table.name} but was given ${describe(matcher)}. ${cure}`,
  );
}
