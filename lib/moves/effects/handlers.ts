import type { KindTable } from '../../registry/index.js';
import {
  type AnyClass,
  type AnyFunction,
  classOf,
  DefinitionError,
  describe,
  isObject,
  KindError,
  nameOf,
} from '../../support/index.js';
import type { HandlerData } from '../jobs.js';
import { type DeclaredHandler, declaredHandlersOf, effectKindOf } from './declarations.js';
import type { AnyMove } from './move.js';
import type { Edge } from './selection.js';

/** An `@Effects` class, and how to get the instance for one call. */
export interface EffectsProvider {
  readonly target: AnyClass;
  instance(): object | Promise<object>;
  /** Wraps one handler call, `instance()` included, as in a request scope of the container. */
  around?(call: () => Promise<unknown>): Promise<unknown>;
}

/** A handler that can be called. */
export interface EffectHandler extends DeclaredHandler {
  call(move: AnyMove, ...rest: unknown[]): Promise<unknown>;
}

/** The provider of an instance that a store was given in `effects`. */
export function providerOfInstance(instance: object): EffectsProvider {
  if (isObject(instance) && effectKindOf(classOf(instance)))
    return { target: classOf(instance), instance: () => instance };
  throw new DefinitionError(
    'EFFECTS_UNDECLARED',
    `\`effects\` holds ${describe(instance)}. Give it instances of classes that have @Effects with the store's kind.`,
  );
}

/** The handlers of one store. */
export class EffectHandlers {
  readonly classes: ReadonlySet<AnyClass>;
  readonly onMove: readonly EffectHandler[];
  readonly afterMove: readonly EffectHandler[];

  constructor(kind: KindTable, providers: readonly EffectsProvider[]) {
    this.classes = new Set(providers.map(({ target }) => target));
    const all = providers.flatMap((provider) => effectHandlersOf(kind, provider));
    this.onMove = all.filter(({ decorator }) => decorator === 'OnMove');
    this.afterMove = all.filter(({ decorator }) => decorator === 'AfterMove');
    for (const handler of this.afterMove) {
      const first = this.afterMove.find(({ name }) => name === handler.name) as EffectHandler;
      if (first === handler) continue;
      throw new DefinitionError(
        'EFFECT_NAME_TAKEN',
        `${first.method}() and ${handler.method}() would both keep their jobs under ${JSON.stringify(handler.name)}. List each class once, or give one @AfterMove a \`name\` of its own.`,
      );
    }
  }

  /** The `@AfterMove` handlers that select a move, followed by those of another process that this one lacks. */
  namesFor(edge: Edge, others: readonly HandlerData[] = []): HandlerData[] {
    const own = this.afterMove.filter(({ selects }) => selects(edge));
    const lacking = others.filter((other) => !this.lookUp(other, edge));
    const names = own.map(({ name, method, isOrdered }) => ({
      handler: name,
      method,
      ...(isOrdered && { ordered: isOrdered }),
    }));
    return [...names, ...lacking];
  }

  /** The handler that a job was written for, perhaps by other code. Throws where there is none. */
  find(job: HandlerData, edge: Edge): EffectHandler {
    const found = this.lookUp(job, edge);
    if (found) return found;
    throw new KindError(
      'EFFECT_UNKNOWN',
      `This worker has no @AfterMove named ${JSON.stringify(job.handler)} for this move, which was ${job.method}(). A newer worker may have it. If it has moved to another class, give it that \`name\`.`,
    );
  }

  private lookUp(job: HandlerData, edge: Edge): EffectHandler | undefined {
    const selected = this.afterMove.filter(({ selects }) => selects(edge));
    return selected.find(({ name }) => name === job.handler) ?? selected.find(({ method }) => method === job.method);
  }
}

function effectHandlersOf(kind: KindTable, provider: EffectsProvider): EffectHandler[] {
  const handled = effectKindOf(provider.target);
  if (handled !== kind) {
    throw new DefinitionError(
      'EFFECTS_UNDECLARED',
      `${nameOf(provider.target)} handles the moves of ${handled?.name}, but this store holds ${kind.name}. Give it to that kind's store.`,
    );
  }
  // The method is looked up at each call, so that overrides and spies apply.
  const call = async (key: PropertyKey, args: unknown[]): Promise<unknown> =>
    ((await provider.instance()) as Record<PropertyKey, AnyFunction>)[key]!(...args);
  return declaredHandlersOf(provider.target, kind).map((declared) => ({
    ...declared,
    call: (...args) => provider.around?.(() => call(declared.key, args)) ?? call(declared.key, args),
  }));
}
