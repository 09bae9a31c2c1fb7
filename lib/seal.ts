import { concreteFaults, createConcretes } from './concrete/index.js';
import { createCodec, validateBuilt } from './json/index.js';
import {
  createDispatching,
  createGrouping,
  createIdentification,
  createMatching,
  createMirroring,
  createOrderedMatching,
  mirrorFaults,
} from './match/index.js';
import { taggingFaults } from './model/index.js';
import {
  buildTable,
  type Handle,
  handles,
  type Instances,
  kindOptionFaults,
  linkPrototypes,
  listFaults,
  SEAL_LAST,
  tables,
} from './registry/index.js';
import type { Sealed } from './sealed.js';
import { createStoring, upgradeFaults } from './stored-form/index.js';
import { type AnyClass, type DefinitionFault, describe, importCycle, nameOf, throwFaults } from './support/index.js';
import { createTransitions, graphFaults, graphOf } from './transition/index.js';
import { createPayloads, createTraversal, createValues } from './value/index.js';

/** The options of {@link seal}. */
export interface SealOptions<D extends string = string, Mirror extends Handle = Handle> {
  /**
   * The key that holds the tag, in the classes and in JSON. Default: `type`.
   *
   * `@Expose({ name })` on the tag field gives the key another name in JSON, for the whole kind. The field's own name
   * is still read.
   */
  discriminator?: D;
  /** The handle of a kind whose tags this one must have, no more and no fewer. It enables `counterpart`. */
  mirrors?: Mirror;
}

/** The tag's key where all variants have such a field, else `never`. */
type TagKey<M, D extends string> = D extends keyof Instances<M> ? D : never;

type TagFits<V, D extends string, Tag extends string> = D extends keyof V
  ? V[D] extends Tag
    ? unknown
    : string extends V[D]
      ? `the tag field must be a constant: readonly ${D} = '${Tag}'`
      : `the key '${Tag}' differs from this variant's tag, '${V[D] & string}'`
  : unknown;

type Tagged<M extends Record<string, AnyClass>, D extends string> = {
  [T in keyof M]: T extends '_'
    ? 'the tag _ is reserved for the default arm'
    : TagFits<M[T]['prototype'], D, `${T & (string | number)}`>;
};

type Mirrored<M, Mirror extends Handle> = [Mirror] extends [never]
  ? unknown
  : { [T in Exclude<keyof Mirror['variants'], keyof M>]: AnyClass } & {
      [T in Exclude<keyof M, keyof Mirror['variants']>]: 'the mirrored kind has no such tag';
    };

/**
 * Closes a kind: checks its whole definition and returns its handle. The keys are the variants' tags.
 *
 * @example `export const Orders = seal(Order, { draft: Draft, paid: Paid });`
 * @throws A `DefinitionError` that lists every fault.
 */
export function seal<
  K extends object,
  M extends Record<string, AnyClass<K>>,
  D extends string = 'type',
  Mirror extends Handle = never,
>(
  kind: AnyClass<K>,
  variants: M & NoInfer<Tagged<M, D> & Mirrored<M, Mirror>>,
  options?: SealOptions<D, Mirror>,
): Sealed<K, M, TagKey<M, D>, Mirror>;
export function seal(kind: AnyClass, variants: Record<string, AnyClass>, options: SealOptions = {}): Handle {
  throwFaults('seal cannot start.', argumentFaults(kind, variants));
  const table = buildTable(kind, variants, options.discriminator ?? 'type');
  const mirror = options.mirrors && tables.get(options.mirrors.kind);
  const graph = graphOf(table);
  throwFaults(`${nameOf(kind)} cannot be sealed.`, [
    ...listFaults(table, variants),
    ...kindOptionFaults(table, options),
    ...mirrorFaults(table, mirror),
    ...graphFaults(graph),
    ...concreteFaults(table),
    ...taggingFaults(table),
    ...upgradeFaults(table),
  ]);

  const handle = Object.freeze({
    kind,
    variants: Object.freeze({ ...variants }),
    tags: table.tags,
    ...createIdentification(table),
    ...createMatching(table),
    ...createOrderedMatching(table),
    ...createGrouping(table),
    ...createDispatching(table),
    ...createValues(table),
    ...createTraversal(table),
    ...createPayloads(table),
    ...createMirroring(table, mirror),
    ...createCodec(table),
    ...createStoring(table, validateBuilt),
    ...createConcretes(table),
    ...createTransitions(graph),
  });
  linkPrototypes(table);
  tables.set(kind, table);
  handles.set(table, handle);
  return handle;
}

function argumentFaults(kind: unknown, variants: unknown): DefinitionFault[] {
  if (kind === undefined) return [importCycle('The kind', SEAL_LAST)];
  if (typeof kind === 'function' && typeof variants === 'object' && variants && !Array.isArray(variants)) return [];
  const message = `It was given ${describe(kind)} and ${describe(variants)}. Write seal(Kind, { tag: Variant, … }).`;
  return [{ code: 'OPTION_INVALID', message }];
}
