import { deepStrictEqual } from 'node:assert';
import * as S from 'sury';
import { z } from 'zod';
import { compare } from '../measure';
import { CURRENCIES, Invoices, invoices } from '../subjects/everyday';
import { warmWithOtherKinds } from '../subjects/generated';
import { purchases, Purchases } from '../subjects/purchases';
import { purchaseByHand, saleByHand } from '../subjects/decode-by-hand';
import { Sales } from '../subjects/sales';

warmWithOtherKinds();
const view = (result: unknown) => JSON.parse(JSON.stringify(result));
const side = (name: string, inputs: unknown[], run: (input: any) => unknown) => ({ name, inputs, run, view });

const zodItem = z.object({ sku: z.string().min(1), quantity: z.int().min(1), price: z.number() });
const zodCommon = {
  id: z.uuid(),
  email: z.email(),
  issuedAt: z.coerce.date(),
  currency: z.enum(CURRENCIES),
  note: z.string().max(200).optional(),
  positions: z.array(zodItem),
};
const zodInvoice = z.compile(
  z.discriminatedUnion('type', [
    z.object({ type: z.literal('open'), ...zodCommon, dueInDays: z.int().min(0) }),
    z.object({ type: z.literal('settled'), ...zodCommon, reference: z.string() }),
    z.object({ type: z.literal('voided'), ...zodCommon, reason: z.string() }),
  ]),
  { strict: true },
);

const suryCommon = {
  id: S.uuid,
  email: S.email,
  issuedAt: S.to(S.string, S.date),
  currency: S.union([...CURRENCIES]),
  note: S.optional(S.maxLength(S.string, 200)),
  positions: S.array(S.schema({ sku: S.minLength(S.string, 1), quantity: S.gte(S.int32, 1), price: S.number })),
};
const suryInvoice = S.parseOrThrow(
  S.union([
    S.schema({ type: 'open', ...suryCommon, dueInDays: S.gte(S.int32, 0) }),
    S.schema({ type: 'settled', ...suryCommon, reference: S.string }),
    S.schema({ type: 'voided', ...suryCommon, reason: S.string }),
  ]),
);

const everyday = invoices(300);
const decode = side('decode', everyday, (input) => Invoices.decode(input));
const peers = [
  side('zod with z.compile', everyday, (input) => zodInvoice.parse(input)),
  side('Sury', everyday, (input) => suryInvoice(input)),
];
for (const { run } of [decode, ...peers]) {
  for (const fault of [{ id: 'x' }, { email: 'x' }, { issuedAt: 'x' }, { currency: 'x' }, { positions: [{}] }]) {
    deepStrictEqual(
      isRefused(() => run({ ...everyday[0], ...fault })),
      true,
    );
  }
}
for (const peer of peers) compare('decode of an everyday class', decode, peer, 1);

function isRefused(attempt: () => unknown): boolean {
  try {
    attempt();
    return false;
  } catch {
    return true;
  }
}

const zodSaleCommon = { id: z.string(), total: z.number().min(0), items: z.array(zodItem) };
const zodSale = z.compile(
  z.discriminatedUnion('type', [
    z.object({ type: z.literal('online'), ...zodSaleCommon, coupon: z.string() }),
    z.object({ type: z.literal('inStore'), ...zodSaleCommon, till: z.int() }),
    z.object({ type: z.literal('phone'), ...zodSaleCommon, recorded: z.boolean() }),
  ]),
  { strict: true },
);

const all = purchases(450);
const byName = all.filter(({ type }) => type !== 'phone');
const passedOn = all.filter(({ type }) => type === 'phone');
const zod = (inputs: unknown[]) => side('zod with z.compile', inputs, (input) => zodSale.parse(input));
const created = (inputs: unknown[]) => side('decode', inputs, (input) => Sales.decode(input));
const plain = side('decode', all, (input) => Purchases.decode(input));

compare('decode of strings and numbers', plain, side('the same instances by hand', all, purchaseByHand), 1.05);
compare('decode through create', created(byName), zod(byName));
compare('decode through create', created(byName), side('the same instances by hand', byName, saleByHand));
compare('decode through a create that passes on its argument', created(passedOn), zod(passedOn));
