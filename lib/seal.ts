import { codecFaults, createCodec } from './codec/handle.js';
import { concreteFaults, createConcretes } from './concrete/handle.js';
import { createDispatching } from './match/dispatch.js';
import { createGrouping } from './match/groups.js';
import { createIdentification } from './match/identify.js';
import { createMatching } from './match/match.js';
import { createMirroring, mirrorFaults } from './match/mirrors.js';
import { createOrderedMatching } from './match/ordered-arms.js';
import { createPayloads } from './match/payloads.js';
import { createTraversal } from './match/traversal.js';
import { createValues } from './match/values.js';
import { buildTable } from './registry/build-table.js';
import { type Fault, importCycle, SEAL_LAST, throwFaults } from './registry/faults.js';
import { listFaults } from './registry/list-faults.js';
import { stamp } from './registry/lookup.js';
import { optionFaults } from './registry/option-faults.js';
import { handles, tables } from './registry/table.js';
import type { AnyClass, Handle, Instances } from './registry/types.js';
import { describe, nameOf } from './registry/wording.js';
import type { Sealed } from './sealed.js';
import { buildGraph } from './transition/graph.js';
import { graphFaults } from './transition/graph-faults.js';
import { createTransitions } from './transition/send.js';

/** The options of {@link seal}. */
export interface SealOptions<D extends string = string, Mirror extends Handle = Handle> {
  /** The key that holds the tag, in the classes and in JSON. Default: `type`. */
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
  const graph = buildGraph(table);
  throwFaults(`${nameOf(kind)} cannot be sealed.`, [
    ...listFaults(table, variants),
    ...optionFaults(table, options),
    ...mirrorFaults(table, mirror),
    ...graphFaults(graph),
    ...concreteFaults(table),
    ...codecFaults(table),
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
    ...createConcretes(table),
    ...createTransitions(graph),
  });
  stamp(table);
  tables.set(kind, table);
  handles.set(table, handle);
  return handle;
}

function argumentFaults(kind: unknown, variants: unknown): Fault[] {
  if (kind === undefined) return [importCycle('The kind', SEAL_LAST)];
  if (typeof kind === 'function' && typeof variants === 'object' && variants && !Array.isArray(variants)) return [];
  const message = `It was given ${describe(kind)} and ${describe(variants)}. Write seal(Kind, { tag: Variant, … }).`;
  return [{ code: 'OPTION_INVALID', message }];
}
