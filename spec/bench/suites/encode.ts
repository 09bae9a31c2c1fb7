import { instanceToPlain } from 'class-transformer';
import { compare } from '../measure';
import { type Invoice, invoices, Invoices } from '../subjects/everyday';
import { warmWithOtherKinds } from '../subjects/generated';
import { byHand } from '../subjects/encode-by-hand';

warmWithOtherKinds();
const values = invoices(300).map((input) => Invoices.decode(input));
// Parsed, so that it is as compact as plain data gets. Its dates are text already.
const data = JSON.parse(JSON.stringify(values.map((value) => Invoices.encode(value))));

// Joined strings stay in pieces until something reads them, as sending does. Each side pays for that here.
const sent = (text: string) => (Buffer.byteLength(text), text);

const stringify = { name: 'stringify', inputs: values, run: (value: Invoice) => sent(Invoices.stringify(value)) };
const plain = { name: 'JSON.stringify of plain data', inputs: data, run: (it: object) => sent(JSON.stringify(it)) };
const floor = { name: 'a hand-written printer', inputs: values, run: (value: Invoice) => sent(byHand(value)) };

compare('stringify', stringify, plain, 0.5);
compare('a hand-written printer', floor, plain);
compare('stringify', stringify, floor, 1.15);
compare(
  'stringify, text left unread',
  { ...stringify, run: (value: Invoice) => Invoices.stringify(value) },
  { ...plain, run: (it: object) => JSON.stringify(it) },
);
compare(
  'stringify',
  { ...stringify, view: JSON.parse },
  {
    view: JSON.parse,
    name: 'JSON.stringify of instanceToPlain',
    inputs: values,
    run: (value: Invoice) => sent(JSON.stringify(instanceToPlain(value))),
  },
);
