import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type } from 'arktype';
import { codec, Holds } from 'sealed-kinds';
import * as v from 'valibot';
import { z } from 'zod';

declare const Lengths: StandardSchemaV1<string, number>;

class Address {
  declare static readonly '~standard': StandardSchemaV1.Props<string>;
  street = '';
}

export class Fields {
  @Holds(() => z.union([z.string(), z.int()])) id!: string | number;
  @Holds(() => z.tuple([z.number(), z.number()])) at!: readonly [number, number];
  @Holds(() => z.string().optional()) note?: string;
  @Holds(() => z.int().default(1)) page!: number;
  @Holds(() =>
    v.pipe(
      v.string(),
      v.transform((text) => BigInt(text)),
    ),
  )
  big!: bigint;
  @Holds(() => type('string.numeric.parse')) parsed!: number;
  @Holds(() => Lengths, { as: ['map', 'array'], nullable: true }) lengths!: Map<string, number[]> | null;
  @Holds(() => Address) address!: Address;

  // @ts-expect-error It may be a number.
  @Holds(() => z.union([z.string(), z.int()])) text!: string;
  // @ts-expect-error The field holds the output, not the input.
  @Holds(() => Lengths) input!: string;
  // @ts-expect-error So it does where the schema is a function.
  @Holds(() => type('string.numeric.parse')) unparsed!: string;
  // @ts-expect-error It may be missing.
  @Holds(() => v.optional(v.string())) sure!: string;
  // @ts-expect-error It may be null.
  @Holds(() => z.string(), { nullable: true }) notNull!: string;
  // @ts-expect-error It is a list.
  @Holds(() => z.string(), { as: 'array' }) one!: string;
  // @ts-expect-error A class is read as a class, whatever else it is.
  @Holds(() => Address) asSchema!: string;
  // @ts-expect-error A codec stands for a class, which is to be named itself.
  @Holds(() => codec(Address)) coded!: Address;
}

export function holding<T>(schema: StandardSchemaV1<unknown, T>) {
  class Box {
    @Holds(() => schema) value!: T;
  }
  return Box;
}
