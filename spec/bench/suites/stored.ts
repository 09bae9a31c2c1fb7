import { compare } from '../measure';
import { date } from '../subjects/encode-by-hand';
import { Invoices, invoices, Open, Position, Settled, Voided } from '../subjects/everyday';
import { warmWithOtherKinds } from '../subjects/generated';

warmWithOtherKinds();
const plain = invoices(300);
const values = plain.map((input) => Invoices.decode(input));
const texts = values.map((value) => JSON.stringify(Invoices.toStored(value)));

/** What both sides hold, however they write a date. */
const asData = (result: unknown) =>
  JSON.parse(typeof result === 'string' ? result : JSON.stringify(result), (_, held) => held?.$date ?? held);
const side = (name: string, inputs: readonly unknown[], run: (input: any) => unknown) => ({
  name,
  inputs,
  run,
  view: asData,
});

// The least that gives the same result. Neither checks anything, so both are wrong on unusual values.
function storeByHand(value: any) {
  const stored: any = {
    type: value.type,
    id: value.id,
    email: value.email,
    issuedAt: { $date: date(value.issuedAt) },
    currency: value.currency,
    positions: value.positions.map(({ sku, quantity, price }: Position) => ({ sku, quantity, price })),
  };
  if (value.note !== undefined) stored.note = value.note;
  if (value.type === 'open') stored.dueInDays = value.dueInDays;
  else if (value.type === 'settled') stored.reference = value.reference;
  else stored.reason = value.reason;
  return stored;
}

function restoreByHand(stored: any) {
  const value: any = stored.type === 'open' ? new Open() : stored.type === 'settled' ? new Settled() : new Voided();
  value.id = stored.id;
  value.email = stored.email;
  value.issuedAt = new Date(stored.issuedAt.$date);
  value.currency = stored.currency;
  value.note = stored.note;
  value.positions = stored.positions.map(({ sku, quantity, price }: Position) => {
    const position = new Position();
    position.sku = sku;
    position.quantity = quantity;
    position.price = price;
    return position;
  });
  if (stored.type === 'open') value.dueInDays = stored.dueInDays;
  else if (stored.type === 'settled') value.reference = stored.reference;
  else value.reason = stored.reason;
  return value;
}

const storing = side('toStored', values, (value) => JSON.stringify(Invoices.toStored(value)));
const withDates = plain.map((input) => ({ ...input, issuedAt: new Date(input.issuedAt) }));
compare(
  'toStored, then to text',
  storing,
  side('JSON.stringify, date as text', plain, (input) => JSON.stringify(input)),
  1,
);
compare(
  'toStored, then to text',
  storing,
  side('JSON.stringify, with a Date', withDates, (input) => JSON.stringify(input)),
  1,
);
compare(
  'toStored, then to text',
  storing,
  side('by hand', values, (value) => JSON.stringify(storeByHand(value))),
  1.15,
);

const restoring = side('fromStored', texts, (text) => Invoices.fromStored(JSON.parse(text)));
compare(
  'from text, then fromStored',
  restoring,
  side('JSON.parse alone', texts, (text) => JSON.parse(text)),
  1.5,
);
compare(
  'from text, then fromStored',
  restoring,
  side('by hand', texts, (text) => restoreByHand(JSON.parse(text))),
  1.15,
);
