import type { Selected, Selector } from '../../match/index.js';
import { type Handle, tableOf } from '../../registry/index.js';
import { type AnyClass, type AnyFunction, bareUse, nameOf, whenDefined } from '../../support/index.js';
import { declareEffects, selections } from './declarations.js';
import type { Move } from './move.js';

/** Which moves a handler is for. A move must fit all that is given. Beside `from` or `to`, a stay needs `event`. */
export interface MoveSelector {
  /** The state that is left: a variant, an inner kind, a group, or a list of variants and inner kinds. */
  readonly from?: Selector;
  /** The state that is reached, in the same forms. */
  readonly to?: Selector;
  /** The event, or a list of events. */
  readonly event?: string | readonly string[];
}

/** The selector of {@link AfterMove}. */
export interface AfterMoveSelector extends MoveSelector {
  /**
   * The name under which the handler's jobs are kept. Default: its class and its selector, `Billing(to charging)`. Set
   * it if your build shortens class names.
   */
  readonly name?: string;
  /**
   * Gives the handler the moves of one row one at a time, in their order. One that keeps failing blocks the later ones
   * of that row, until it is retried or discarded. An attempt that runs past `timeLimit` may overlap the next.
   */
  readonly ordered?: boolean;
}

type Reached<S, K> = S extends { to: infer To extends Selector } ? Selected<To> : K;

type Left<S, K> = S extends { from: infer From extends Selector }
  ? Selected<From>
  : S extends { event: string | readonly string[] }
    ? K
    : K | undefined;

/** Demands that the method's first parameter takes every move that the selector lets through. */
type TakesMoves<S, Method> = Method extends () => unknown
  ? unknown
  : Method extends (move: infer Taken, ...rest: never[]) => unknown
    ? Taken extends Move<infer K, infer After, infer Before>
      ? [Reached<S, K>] extends [After]
        ? [Left<S, K>] extends [Before]
          ? unknown
          : { 'the selector also lets through moves from': Exclude<Left<S, K>, Before> }
        : { 'the selector also lets through moves to': Exclude<Reached<S, K>, After> }
      : Move<never, never, never> extends Taken
        ? unknown
        : { 'the first parameter must be a Move, not': Taken }
    : never;

/** Decorates a method that takes the selected moves, under legacy and standard decorators alike. */
type MoveDecorator<S, Signature> = <Target, Method = Target>(
  target: Target & NoInfer<Target extends AnyFunction ? Signature & TakesMoves<S, Target> : unknown>,
  key: string | symbol | { readonly kind: 'method' },
  descriptor?: { readonly value?: Method } & NoInfer<{ readonly value?: Signature } & TakesMoves<S, Method>>,
) => void;

/**
 * Declares a class whose `@OnMove` and `@AfterMove` methods do the work that goes with a kind's stored moves.
 *
 * In Nest, keep it out of lazily loaded modules. A request-scoped one is built anew for each call, with no request.
 *
 * @throws A `DefinitionError` where a selector names a state or an event that the kind lacks, or fits no move.
 */
export function Effects(kind: Handle): (target: AnyClass, context?: unknown) => void {
  return (target, context) =>
    whenDefined(context, () => declareEffects(target, tableOf(kind, `@Effects on ${nameOf(target)}`)));
}

/**
 * Runs a method inside the transaction of each selected move, which is its second argument. If it throws, nothing is
 * written. It needs neither a job runner nor `sealed_kinds_moves`.
 *
 * @example `@OnMove({ to: Paid }) async book(move: Move<Order, Paid>, manager: EntityManager) { … }`
 */
export function OnMove<const S extends MoveSelector = Record<never, never>>(
  selector?: S & Record<Exclude<keyof S, keyof MoveSelector>, never>,
): MoveDecorator<S, (move: never, transaction: never) => unknown>;
export function OnMove(selector: MoveSelector = {}, bare?: unknown): unknown {
  if (bare !== undefined) throw bareUse('OnMove');
  return (target: unknown, key: unknown) => selections.add(target, key, { decorator: 'OnMove', selector });
}

/**
 * Runs a method at least once after each selected move has committed. If it throws, it is tried again.
 *
 * During a deploy, a new handler gets the moves of the replicas that have it, and those that a new worker takes first.
 * If you remove a handler, discard the failed jobs that old replicas wrote for it.
 *
 * @example `@AfterMove({ to: Charging }) async charge(move: Move<Subscription, Charging>) { … }`
 */
export function AfterMove<const S extends AfterMoveSelector = Record<never, never>>(
  selector?: S & Record<Exclude<keyof S, keyof AfterMoveSelector>, never>,
): MoveDecorator<S, (move: never) => unknown>;
export function AfterMove(selector: AfterMoveSelector = {}, bare?: unknown): unknown {
  if (bare !== undefined) throw bareUse('AfterMove');
  return (target: unknown, key: unknown) => selections.add(target, key, { decorator: 'AfterMove', selector });
}
