import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Instances } from '../../registry/index.js';
import type { Class, IfGeneric } from '../../support/index.js';
import type { CollectionName, CollectionTypes } from '../collections.js';
import type { Scalar, ValueOfClass } from '../scalars/declare-scalar.js';

/** The options of {@link Holds} and {@link OneOf}. */
export interface OneOfOptions {
  /**
   * Makes the field hold many values: in an array, a `Set`, a plain object, or a `Map` with string keys.
   * A list nests them, outermost first: `['map', 'array']` is a `Map<string, T[]>`.
   */
  as?: CollectionName | readonly CollectionName[];
  /** Lets the field be `null`. Default: `false`. */
  nullable?: boolean;
  /** Lets the input lack the field. Default: `false`. */
  optional?: boolean;
  /** Lets the values inside the innermost collection be `null`. Default: `false`. */
  nullableElements?: boolean;
}

/** Whether it is read as a Standard Schema. One may be a function, whose `prototype`, unlike a class's, is `any`. */
type IsSchema<Held> = Held extends StandardSchemaV1
  ? Held extends { readonly variants: unknown }
    ? false
    : Held extends { readonly prototype: infer Instance }
      ? unknown extends Instance
        ? true
        : false
      : true
  : false;

type OutputOf<Held> = Held extends StandardSchemaV1 ? StandardSchemaV1.InferOutput<Held> : never;

/** The values of a scalar, a kind or a class. */
type ValueOf<Held> = Held extends { readonly variants: infer M }
  ? Instances<M>
  : Held extends { readonly prototype: unknown; apply: unknown }
    ? ValueOfClass<Held>
    : Held extends Scalar<infer T>
      ? T
      : never;

type Within<As, T> = As extends CollectionName
  ? CollectionTypes<T>[As]
  : As extends readonly [infer Outer, ...infer Inner]
    ? Within<Outer, Within<Inner, T>>
    : T;

type AsOf<O> = O extends { as: infer As } ? As : undefined;

type NullUnder<O, Option extends string> = O extends Record<Option, true> ? null : never;

/** What decoding puts in a field, given the type of one value. */
type Decoded<T, O> = Within<AsOf<O>, T | NullUnder<O, 'nullableElements'>> | NullUnder<O, 'nullable'>;

/** The innermost values of a field's type. */
type Leaves<Field, As> = As extends CollectionName
  ? Field extends { forEach(visit: (member: infer Member) => void): void }
    ? Member
    : Field[keyof Field]
  : As extends readonly [infer Outer, ...infer Inner]
    ? Leaves<NonNullable<Leaves<Field, Outer>>, Inner>
    : Field;

/** An abstract class does not show its variants, so a field may be typed as their union. */
type Narrowest<Held, O, Field> =
  Held extends Class<unknown>
    ? ValueOf<Held>
    : Held extends abstract new (...args: never) => infer Kind
      ? [NonNullable<Leaves<NonNullable<Field>, AsOf<O>>>] extends [Kind]
        ? NonNullable<Leaves<NonNullable<Field>, AsOf<O>>>
        : Kind
      : ValueOf<Held>;

type Fits<Held, O, Field> = [IsSchema<Held>] extends [true]
  ? OutputFits<Held, O, Field>
  : [Decoded<Narrowest<Held, O, Field>, O>] extends [Field]
    ? unknown
    : { "the field's type must take what @Holds decodes": Decoded<ValueOf<Held>, O> };

/** The same type, which a message then shows without the name of its alias. */
type SpelledOut<T> = T extends unknown ? T : never;

type OutputFits<Held, O, Field> = Held extends { readonly safeDecodeAsync: unknown; readonly patchAsync: unknown }
  ? { '@Holds takes the class itself, not its codec': never }
  : [Decoded<OutputOf<Held>, O>] extends [Field]
    ? unknown
    : { "the field's type must take the schema's output": SpelledOut<Decoded<OutputOf<Held>, O>> };

/** A private field is not among its class's keys, and so cannot be checked. */
type FieldFits<Held, O, Target, Key> = Key extends keyof Target
  ? Fits<Held, O, Target[Key]>
  : Key extends { readonly access: { get(object: never): infer Field } }
    ? Fits<Held, O, Field>
    : unknown;

/** Decorates a field whose type takes what is held, under legacy and standard decorators alike. */
export type HoldsDecorator<Held, O> = <Target, Key extends string | object>(
  target: Target,
  keyOrContext: Key & NoInfer<FieldFits<Held, O, Target, Key> | IfGeneric<Held, unknown>>,
) => void;
