import { Exclude } from 'class-transformer';
import { IsString } from 'class-validator';
import { columns, Holds, Kind, make, seal, Secret, Variant } from 'sealed-kinds';
import { z } from 'zod';
import { faults, kindOf } from '../support';
import { cents, described } from './support';

const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));

const rich = z.object({
  at: z.iso.datetime().transform((text) => new Date(text)),
  big: z.string().transform(BigInt),
  tags: z.array(z.string()).transform((tags) => new Set(tags)),
  byName: z.record(z.string(), z.int()).transform((counts) => new Map(Object.entries(counts))),
  pair: z.tuple([z.string(), z.int()]),
  $date: z.string(),
});
const json = { at: '2020-01-01T00:00:00.000Z', big: '9', tags: ['a'], byName: { a: 1 }, pair: ['a', 1], $date: 'x' };

it.each([
  [undefined, json],
  ['array', [json]],
  ['map', { k: json }],
] as const)('encodes, stores, copies and compares an output as plain data (as: %s)', (as, v) => {
  const { Things, decode } = described(rich, { as });
  const value = decode({ v });
  expect(Things.encode(value)).toEqual({ type: 'it', v });
  expect(JSON.parse(Things.stringify(value))).toEqual({ type: 'it', v });
  for (const copy of [Things.clone(value), Things.fromStored(viaJson(Things.toStored(value)), { validate: true })]) {
    expect(copy).toStrictEqual(value);
    expect((copy as typeof value).v).not.toBe(value.v);
    expect(Things.equals(copy, value)).toBe(true);
  }
  expect(Things.equals(value, decode({ v: JSON.parse(JSON.stringify(v).replace('"9"', '"8"')) }))).toBe(false);
});

it('never runs a schema on its own output', () => {
  const { schema, calls } = cents();
  @Kind()
  abstract class Payment {}
  @Variant(Payment)
  class Paid extends Payment {
    @Holds(() => schema) cents!: number;
    @IsString() note = '';
  }
  const Payments = seal(Payment, { paid: Paid });
  const paid = Payments.decode({ type: 'paid', cents: 5 });
  const all = [
    paid,
    Payments.clone(paid),
    Payments.with(paid, { note: 'a' }),
    Payments.patch(paid, { note: 'a' }),
    Payments.fromStored(Payments.toStored(paid), { validate: true }),
    make(Paid, { cents: 500, note: '' }),
  ];
  for (const value of all) expect([Payments.decode(value).cents, Payments.patch(value, {}).cents]).toEqual([500, 500]);
  expect(calls).toEqual([5]);
});

it('takes an instance that was filled by hand for input', () => {
  const { Things, make: assign } = described(cents().schema);
  expect(Things.decode(assign({ type: 'it', v: 5 }))).toMatchObject({ v: 500 });
  expect(faults(Things.safeDecode(assign({ type: 'it', v: 'x' })))).toEqual(['v:schema']);
});

it('validates a stored or changed value by a schema that takes its own output, without quoting the value', () => {
  const { Things, decode } = described(z.object({ n: z.int({ error: ({ input }) => `Got ${input}` }).default(1) }));
  const stored = { type: 'it', v: { n: 'hidden' } };
  expect(Things.fromStored(stored)).toMatchObject({ v: { n: 'hidden' } });
  expect(() => Things.fromStored(stored, { validate: true })).toThrow('v.n: n does not fit its schema');
  expect(() => Things.fromStored({ type: 'it' }, { validate: true })).toThrow('v does not fit');
  expect(faults(Things.safeDecode(Things.with(decode({ v: {} }), { v: 5 })))).toEqual(['v:invalid_type']);
});

it('lets no hidden field or secret out of an output', () => {
  class Login {
    @IsString() user!: string;
    @IsString() @Exclude({ toPlainOnly: true }) password!: string;
  }
  const Logins = kindOf(Login).Things;
  const { Things, decode } = described(
    z.object({
      login: z.any().transform((it) => [Logins.decode(it)]),
      key: z.string().transform((it) => new Secret(it)),
    }),
  );
  const value = decode({ v: { login: { type: 'it', user: 'u', password: 'p' }, key: 'k' } });
  const shown = { type: 'it', v: { login: [{ type: 'it', user: 'u' }] } };
  expect([Things.encode(value), JSON.parse(Things.stringify(value))]).toEqual([shown, shown]);
  expect(() => Things.toStored(value)).toThrow(expect.objectContaining({ name: 'EncodeError' }));
});

it("maps outputs to columns, and reads NULL by the field's schema", () => {
  class Fields {
    @Holds(() => z.string().transform(BigInt)) big!: bigint;
    @Holds(() => z.coerce.date()) at!: Date;
    @Holds(() => z.tuple([z.int(), z.coerce.date()])) pair!: [number, Date];
    @Holds(() => z.string().nullable()) note!: string | null;
    @Holds(() => z.union([z.string(), z.int()]).optional()) ref?: string | number;
  }
  const { Things, decode } = kindOf(Fields);
  const fields = { big: 'big', at: 'at', pair: 'pair', note: 'note', ref: 'ref' };
  const mapping = columns(Things as never, { tag: 'status', fields } as never) as any;
  const value = decode({ big: '9', at: 0, pair: [1, 0], note: null });
  const row = mapping.toRow(value);
  expect(row).toMatchObject({ big: '9', at: new Date(0), note: null, ref: null });
  expect(mapping.fromRow({ ...row, pair: viaJson(row.pair) })).toEqual(value);
  expect(() => mapping.fromRow({ ...row, big: null })).toThrow('is required');
});
