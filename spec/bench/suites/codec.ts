import { type } from 'arktype';
import { instanceToPlain, plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { z } from 'zod';
import { compare } from '../measure';
import { warmWithOtherKinds } from '../subjects/generated';
import { purchases, Purchases } from '../subjects/purchases';

warmWithOtherKinds();
const inputs = purchases(300);
const view = (result: unknown) => JSON.parse(JSON.stringify(result));
const side = (name: string, run: (input: any) => unknown, given: unknown[] = inputs) => ({
  name,
  inputs: given,
  run,
  view,
});

const zodCommon = {
  id: z.string(),
  total: z.number().min(0),
  items: z.array(z.object({ sku: z.string().min(1), quantity: z.int().min(1), price: z.number() })),
};
const zodPurchase = z.compile(
  z.discriminatedUnion('type', [
    z.object({ type: z.literal('online'), ...zodCommon, coupon: z.string() }),
    z.object({ type: z.literal('inStore'), ...zodCommon, till: z.int() }),
    z.object({ type: z.literal('phone'), ...zodCommon, recorded: z.boolean() }),
  ]),
  { strict: true },
);

const arkCommon = type({
  id: 'string',
  total: 'number >= 0',
  items: type({ sku: 'string >= 1', quantity: 'number.integer >= 1', price: 'number' }).array(),
});
const arkPurchase = type.or(
  arkCommon.and({ type: "'online'", coupon: 'string' }),
  arkCommon.and({ type: "'inStore'", till: 'number.integer' }),
  arkCommon.and({ type: "'phone'", recorded: 'boolean' }),
);
const arkStripping = arkPurchase.onDeepUndeclaredKey('delete');

function stockDecode(input: { type: keyof typeof Purchases.variants }): object {
  const instance = plainToInstance<object, object>(Purchases.variants[input.type], input);
  if (validateSync(instance, { whitelist: true, forbidUnknownValues: false }).length > 0) throw new Error('invalid');
  return instance;
}

const decode = side('decode', (input) => Purchases.decode(input));
compare(
  'decode',
  decode,
  side('zod with z.compile', (input) => zodPurchase.parse(input)),
  1,
);
compare('decode', decode, side('plainToInstance and validateSync', stockDecode), 0.01);
compare(
  'decode',
  decode,
  side('ArkType, deleting unknown keys', (input) => arkStripping.assert(input)),
);

const clean = inputs.filter((input) => !('trace' in input));
compare(
  'decode',
  { ...decode, inputs: clean },
  side('ArkType, checking only, with no copy', (input) => arkPurchase.assert(input), clean),
);

const invalid = inputs.map((input) => ({ ...input, total: -1 }));
compare(
  'safeDecode of invalid input',
  side('safeDecode', (input) => (Purchases.safeDecode(input) as any).issues[0].path, invalid),
  side('zod with z.compile', (input) => zodPurchase.safeParse(input).error?.issues[0]?.path, invalid),
);

const values = inputs.map((input) => Purchases.decode(input));
const encode = side('encode', (value) => Purchases.encode(value), values);
compare(
  'encode',
  encode,
  side('instanceToPlain', (value) => instanceToPlain(value), values),
  0.02,
);
