import type { Instances, KindTable, VariantEntry } from '../registry/index.js';
import { type AnyClass, type AnyFunction, append, describe, isObject, MatchError, nameOf } from '../support/index.js';
import { buildFrom } from './make.js';

/** What a variant carries: its `value`, else its `config`. */
export type Carried<V> = V extends { readonly value: infer Payload }
  ? Payload
  : V extends { readonly config: infer Config }
    ? Config
    : never;

/** The variants in `V` that can carry a `P`. */
export type Carriers<V, P> = V extends unknown ? (P extends Carried<V> ? V : never) : never;

/** The part of a handle that builds a variant round its payload. */
export interface Payloads<M> {
  /**
   * Builds the one variant whose `payload` or `config` has this type. It runs no validators. An empty array fits every
   * array payload. A variant with `from: false` is never built, although the result's type still includes it.
   */
  from<P extends Carried<Instances<M>>>(payload: P): Carriers<Instances<M>, P>;
}

interface Carrier {
  readonly entry: VariantEntry;
  readonly key: 'value' | 'config';
  readonly type: AnyClass<unknown>;
  readonly isArray: boolean;
}

/** Makes the methods of {@link Payloads}. */
export function createPayloads(table: KindTable): Record<keyof Payloads<object>, AnyFunction> {
  const carriers = table.entries.flatMap(carrierOf);
  const byPrototype = new WeakMap<object, Carrier[]>();
  for (const carrier of carriers) append(byPrototype, carrier.type.prototype as object, carrier);
  const takers = (item: unknown): Carrier[] => prototypesOf(item).flatMap((at) => byPrototype.get(at) ?? []);

  function fitting(payload: unknown): Carrier[] {
    const whole = takers(payload).filter(({ isArray }) => !isArray);
    if (!Array.isArray(payload)) return whole;
    const candidates = (payload.length > 0 ? takers(payload[0]) : carriers).filter(({ isArray }) => isArray);
    const takesAll = ({ type }: Carrier): boolean =>
      payload.every((item) => prototypesOf(item).includes(type.prototype as object));
    return [...whole, ...candidates.filter(takesAll)];
  }

  return {
    from(payload: unknown) {
      const found = fitting(payload);
      const [carrier] = found;
      if (!carrier) throw noCarrier(table, payload, carriers);
      if (found.length > 1) throw manyCarriers(table, payload, found);
      return buildFrom(carrier.entry.variant, { [carrier.key]: payload });
    },
  };
}

function carrierOf(entry: VariantEntry): Carrier[] {
  const { payload, config, as, from } = entry.options;
  // `from` takes one argument, so it skips a variant that has both `payload` and `config`.
  if (from === false || (payload && config)) return [];
  if (payload) return [{ entry, key: 'value', type: payload, isArray: as === 'array' }];
  return config ? [{ entry, key: 'config', type: config, isArray: false }] : [];
}

/** The prototypes that a value counts as an instance of. A number is a `Number` but not an `Object`. */
function prototypesOf(value: unknown): object[] {
  if (value === null || value === undefined) return [];
  if (!isObject(value)) return [Object.getPrototypeOf(value)];
  const prototypes: object[] = [];
  for (let at = Object.getPrototypeOf(value); at !== null; at = Object.getPrototypeOf(at)) prototypes.push(at);
  return prototypes;
}

function noCarrier(table: KindTable, payload: unknown, carriers: readonly Carrier[]): MatchError {
  const types = new Set(carriers.map(({ type, isArray }) => nameOf(type) + (isArray ? '[]' : '')));
  const cure = types.size > 0 ? `It takes ${[...types].join(', ')}.` : 'Give a variant a `payload` or a `config`.';
  return new MatchError('PAYLOAD_UNKNOWN', `from has no variant of ${table.name} for ${describe(payload)}. ${cure}`);
}

function manyCarriers(table: KindTable, payload: unknown, found: readonly Carrier[]): MatchError {
  const names = found.map(({ entry }) => entry.name).join(' and ');
  const subject = Array.isArray(payload) && payload.length === 0 ? 'an empty array' : describe(payload);
  return new MatchError(
    'PAYLOAD_AMBIGUOUS',
    `from cannot pick a variant of ${table.name} for ${subject}: ${names} fit. ` +
      'Construct the one that you mean, or set `from: false` on the others.',
  );
}
