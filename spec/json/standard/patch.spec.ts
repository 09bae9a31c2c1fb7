import { Exclude, Transform } from 'class-transformer';
import { codec, Holds } from 'sealed-kinds';
import * as v from 'valibot';
import { z } from 'zod';
import { cents, described } from './support';

const refusal = (path: unknown[], code: string) =>
  expect.objectContaining({ issues: [expect.objectContaining({ path, code })] });
const hundredfold = z.number().transform((n) => n * 100);

it.each([
  ['zod', z.object({ a: z.int(), b: z.object({ c: z.int(), d: z.int().optional() }) }), 'invalid_type'],
  ['Valibot', v.object({ a: v.number(), b: v.object({ c: v.number(), d: v.optional(v.number()) }) }), 'object'],
])('merges into an object, and has %s check the result', (_, schema, code) => {
  const { patched } = described(schema);
  const before = { a: 1, b: { c: 2, d: 3 } };
  expect(patched(before, { b: { c: 4 }, unknown: 1 })).toEqual({ a: 1, b: { c: 4, d: 3 } });
  expect(patched(before, { b: { d: null } })).toEqual({ a: 1, b: { c: 2 } });
  expect(() => patched(before, { a: null })).toThrow(refusal(['v', 'a'], code));
});

it('converts a new value once, and leaves the other members of a record alone', () => {
  const { schema, calls } = cents();
  expect(described(schema).patched(1, 2)).toBe(200);
  expect(described(schema, { as: 'record' }).patched({ a: 3, b: 4, c: 5 }, { b: 6, c: null })).toEqual({
    a: 300,
    b: 600,
  });
  expect(described(schema, { as: 'array' }).patched([7], [8])).toEqual([800]);
  expect(calls).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});

it('takes null as a value where the schema keeps it, and else removes the field', () => {
  expect(described(z.int().nullable()).patched(1, null)).toBeNull();
  expect(described(z.int(), { nullable: true }).patched(1, null)).toBeNull();
  expect(described(z.coerce.number().optional()).patched(1, null)).toBeUndefined();
  expect(described(z.int(), { optional: true }).patched(1, null)).toBeUndefined();
  expect(described(z.int().default(5)).patched(1, null)).toBe(5);
  expect(() => described(z.int()).patched(1, null)).toThrow(refusal(['v'], 'isDefined'));
});

describe('where the schema converts', () => {
  it.each([
    ['is required', hundredfold],
    ['is optional', hundredfold.optional()],
    ['has a default', hundredfold.default(0)],
  ])('refuses to keep a part that would be converted again, and %s', (_, price) => {
    const { patched } = described(z.object({ price, note: z.string() }));
    expect(() => patched({ price: 5, note: 'a' }, { note: 'b' })).toThrow(refusal(['v', 'price'], 'partialPatch'));
    expect(patched({ price: 5, note: 'a' }, { price: 6 })).toEqual({ price: 600, note: 'a' });
  });

  it('does so in a record, and where the conversion is a @Transform', () => {
    const inRecord = described(z.object({ price: hundredfold, note: z.string() }), { as: 'record' });
    expect(() => inRecord.patched({ k: { price: 5, note: 'a' } }, { k: { note: 'b' } })).toThrow(
      refusal(['v', 'k', 'price'], 'partialPatch'),
    );
    const doubling = Transform(({ value }) => ({ ...value, price: value.price * 2 }), { toClassOnly: true });
    const { patched } = described(z.object({ price: z.int(), note: z.string() }), {}, doubling);
    expect(() => patched({ price: 5, note: 'a' }, { note: 'b' })).toThrow(refusal(['v', 'price'], 'partialPatch'));
    expect(patched({ price: 5, note: 'a' }, { price: 1 })).toEqual({ price: 2, note: 'a' });
  });

  it('keeps a part that comes back the same, from its JSON or as it is', () => {
    const at = new Date(0);
    const fromText = z.iso.datetime().transform((text) => new Date(text));
    expect(described(z.object({ at: fromText, n: z.int() })).patched({ at: at.toJSON(), n: 1 }, { n: 2 })).toEqual({
      at,
      n: 2,
    });
    expect(described(z.object({ at: z.date(), n: z.int() })).patched({ at, n: 1 }, { n: 2 })).toEqual({ at, n: 2 });
  });

  it('lets the schema derive a part again, or drop one that another choice had', () => {
    const summed = z.object({ a: z.int(), b: z.int() }).transform((it) => ({ ...it, sum: it.a + it.b }));
    expect(described(summed).patched({ a: 1, b: 2 }, { a: 5 })).toEqual({ a: 5, b: 2, sum: 7 });
    const either = z.union([z.object({ is: z.literal('a'), a: z.int() }), z.object({ is: z.literal('b') })]);
    expect(described(either).patched({ is: 'a', a: 1 }, { is: 'b' })).toEqual({ is: 'b' });
  });

  it('takes a whole value for a schema that renames keys, and resets none by a part', () => {
    const renaming = z
      .object({ first_name: z.string(), user_role: z.string().default('guest') })
      .transform((it) => ({ firstName: it.first_name, role: it.user_role }));
    const { patched } = described(renaming);
    const before = { first_name: 'a', user_role: 'admin' };
    expect(patched(before, { first_name: 'b', user_role: 'x' })).toEqual({ firstName: 'b', role: 'x' });
    expect(() => patched(before, { first_name: 'b' })).toThrow('Send the whole value');
  });
});

it('awaits an async schema, in a nested class too', async () => {
  const schema = v.objectAsync({
    price: v.pipeAsync(
      v.number(),
      v.transformAsync(async (n) => n * 100),
    ),
    note: v.string(),
  });
  const { Holder } = described(v.nullableAsync(schema));
  class Outer {
    @Holds(() => Holder) inner!: any;
  }
  const Outers = codec(Outer);
  const before = await Outers.decodeAsync({ inner: { v: { price: 5, note: 'a' } } });
  const patch = (change: unknown) => Outers.patchAsync(before, { inner: { v: change } });
  expect((await patch({ price: 6 })).inner.v).toEqual({ price: 600, note: 'a' });
  expect((await patch(null)).inner.v).toBeNull();
  await expect(patch({ note: 'b' })).rejects.toEqual(refusal(['inner', 'v', 'price'], 'partialPatch'));
  await expect(patch({ price: 'x' })).rejects.toEqual(refusal(['inner', 'v', 'price'], 'number'));
  expect(Outers.patch(before, {})).toEqual(before);
});

it('does not let a message quote the kept part of a hidden field', () => {
  const schema = v.pipe(
    v.object({ key: v.string(), n: v.number() }),
    v.check(
      ({ n }) => n < 5,
      ({ input }) => JSON.stringify(input),
    ),
  );
  const { patched } = described(schema, {}, Exclude({ toPlainOnly: true }));
  expect(() => patched({ key: 'hunter2', n: 1 }, { n: 9 })).toThrow(/v: v does not fit its schema \(in Holder\)$/);
});
