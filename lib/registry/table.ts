import { type AnyClass, DefinitionError, describe, importCycle, nameOf, shared } from '../support/index.js';
import type { KindOptions, Naming, Upgrade } from './kind.js';
import { kindRecords, type VariantRecord } from './records.js';
import type { Handle } from './types.js';

/** The cure for a cycle that passes through the file with `seal`. */
export const SEAL_LAST =
  'Let imports go kind ← variants ← the file with seal(), and never import the handle from a kind or a variant.';

/** One variant as a sealed kind lists it. A leaf of an inner kind has an entry in each kind around it. */
export interface VariantEntry extends VariantRecord {
  readonly table: KindTable;
  /** The position in `table.entries`. */
  readonly index: number;
  readonly tag: string;
  /** The class's name, for messages. */
  readonly name: string;
}

/** A sealed kind. Built once by `seal`; every operation only reads it. */
export interface KindTable {
  readonly kind: AnyClass;
  readonly name: string;
  readonly description: string | undefined;
  readonly layout: NonNullable<KindOptions['layout']>;
  readonly naming: Naming | undefined;
  readonly unknownKeys: NonNullable<KindOptions['unknownKeys']>;
  readonly consumeOnSend: boolean;
  /** The kind's own steps, without those of the kinds inside or around it. */
  readonly upgrades: readonly Upgrade[];
  readonly discriminator: string;
  readonly entries: readonly VariantEntry[];
  readonly tags: readonly string[];
  /** Current tags only, without aliases. */
  readonly byTag: ReadonlyMap<string, VariantEntry>;
  readonly byPrototype: ReadonlyMap<object, VariantEntry>;
  readonly fallback: VariantEntry | undefined;
}

/** The table of each sealed kind, by the kind's class. */
export const tables = shared('tables', () => new WeakMap<AnyClass, KindTable>());

/** The methods of a handle that ask guards. */
interface UntypedMoves {
  can(state: unknown, event: string): boolean;
  allowed(state: unknown): string[];
  send(state: unknown, event: string, ...args: unknown[]): unknown;
}

/** The methods of a handle that the entry points call, without the types that tie them to one kind. */
interface UntypedHandle extends Handle, UntypedMoves {
  toStored(value: unknown): unknown;
  fromStored(stored: unknown): object;
  given(context: unknown): UntypedMoves;
  dispatch(matcher: object, ...args: unknown[]): unknown;
}

/** What `seal` returned for each table. */
export const handles = shared('handles', () => new WeakMap<KindTable, Handle>());

/** The handle of a sealed kind. */
export function handleOf(table: KindTable): UntypedHandle {
  return handles.get(table) as UntypedHandle;
}

/** The kind's class, given either it or its handle. */
export function kindOf(reference: AnyClass | Handle): AnyClass {
  return typeof reference === 'function' ? reference : ((reference as Handle | undefined)?.kind as AnyClass);
}

/**
 * The table of a kind, given its class or its handle. Throws where there is none.
 *
 * @param user - Where the kind was named, for the message: `@OneOf on Cart.items`.
 */
export function tableOf(reference: AnyClass | Handle, user: string): KindTable {
  const kind = kindOf(reference);
  const table = tables.get(kind);
  if (table) return table;
  if (reference === undefined) {
    const { code, message } = importCycle(`The kind given to ${user}`, SEAL_LAST);
    throw new DefinitionError(code, message);
  }
  if (!kindRecords.has(kind)) {
    throw new DefinitionError(
      'KIND_UNDECLARED',
      `${user} needs a kind but was given ${describe(reference)}. Give it the handle that seal() returns for a @Kind() class.`,
    );
  }
  throw new DefinitionError(
    'KIND_NOT_SEALED',
    `${user} needs ${nameOf(kind)}, which is not sealed. Call seal(${nameOf(kind)}, { … }) and make sure that its ` +
      'file is loaded. TypeScript drops an import that is used only as a type, so name the handle in the decorator.',
  );
}
