import { DefinitionError } from './errors.js';
import { append } from './objects.js';
import { shared } from './shared.js';
import type { AnyClass } from './types.js';
import { nameOf } from './wording.js';

// Compilers hand standard member decorators their class's metadata object only where this symbol exists.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

interface StandardContext {
  readonly name: string | symbol;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly metadata: object;
  addInitializer(initializer: () => void): void;
}

function isStandard(context: unknown): context is StandardContext {
  return typeof context === 'object' && context !== null && 'kind' in context;
}

/** Runs a class decorator's work once the class has its static fields. Standard decorators run before them. */
export function whenDefined(context: unknown, work: () => void): void {
  if (isStandard(context)) context.addInitializer(work);
  else work();
}

/** The error for a decorator factory that was applied without its parentheses, and so would record nothing. */
export function bareUse(decorator: string, owner?: unknown): DefinitionError {
  const place = typeof owner === 'function' ? ` on ${nameOf(owner)}` : '';
  return new DefinitionError(
    'DECORATOR_MISPLACED',
    `@${decorator}${place} lacks its parentheses. Write @${decorator}().`,
  );
}

/** A field or method, and what a decorator said about it. */
export type Member<T> = T & { readonly key: string | symbol };

/** What one member decorator has recorded, under legacy and standard decorators alike. */
export interface MemberRecords<T> {
  /** Records a member, given the first two arguments that the decorator received. */
  add(target: unknown, keyOrContext: unknown, record: T): void;
  /** The members recorded on this very class, without its base classes. */
  ownedBy(target: AnyClass): readonly Member<T>[];
}

/** Opens the records of a member decorator. */
export function memberRecords<T>(decorator: string): MemberRecords<T> {
  const byOwner = shared(`members with ${decorator}`, () => new WeakMap<object, Member<T>[]>());
  return {
    add(target, keyOrContext, record) {
      const context = isStandard(keyOrContext) ? keyOrContext : undefined;
      const key = context ? context.name : (keyOrContext as string | symbol);
      if (context ? context.static || context.private : typeof target === 'function') {
        throw new DefinitionError(
          'DECORATOR_MISPLACED',
          `${decorator} is on ${String(key)}, which is static or #private. Put it on an ordinary instance member.`,
        );
      }
      append(byOwner, context ? context.metadata : (target as object), { ...record, key });
    },
    ownedBy(target) {
      const metadata = Object.getOwnPropertyDescriptor(target, METADATA)?.value as object | undefined;
      return byOwner.get(target.prototype) ?? (metadata && byOwner.get(metadata)) ?? [];
    },
  };
}
