import { Kind, seal, Variant } from 'sealed-kinds';

class Formatter {
  constructor(readonly sign: string) {}
  show(amount: number) {
    return `${this.sign}${amount}`;
  }
  arrow = (amount: number) => `${this.sign}${amount}`;
}
const [usd, eur] = [new Formatter('$'), new Formatter('€')];
const closureOf = (sign: string) =>
  function (this: unknown, amount: number) {
    return `${this ? sign : ''}${amount}`;
  };
const show = (sign: string, amount: number) => `${sign}${amount}`;
const showWith = ({ sign }: { sign: string }, amount: number) => show(sign, amount);
const bindAll = (self: any) => (self.describe = self.describe.bind(self));
const wrap = (inner: () => number) =>
  function (this: unknown) {
    return inner.call(this);
  };

class View {
  constructor(readonly total: { amount: number }) {}
  read() {
    return this.total.amount;
  }
}

@Kind()
abstract class Cell {}

@Variant(Cell)
class Price extends Cell {
  amount = 1;
  bound = usd.show.bind(usd);
  partial = show.bind(null, '$');
  borrowed = usd.arrow;
  shared = dollars;
  closure = closureOf('$');
  signed = showWith.bind(null, { sign: '$' });
}
const dollars = closureOf('$');

@Variant(Cell)
class Total extends Cell {
  amount = 1;
  arrow = () => this.amount;
  wrapped = wrap(() => this.amount);
  bound = this.read.bind(this);
  inline = function (this: Total) {
    return this.amount;
  }.bind(this);
  twice = this.bound.bind(this);
  withOptions = this.read.bind(this, ...([{ pad: 1 }] as never as []));
  viewed = View.prototype.read.bind(new View(this));
  matching = async () => (await /["]/.test('')) || this.amount;
  local: () => number;
  constructor() {
    super();
    const read = () => this.amount;
    this.local = read;
    bindAll(this);
  }
  read() {
    return this.amount;
  }
  describe() {
    return this.amount;
  }
}

const Cells = seal(Cell, { price: Price, total: Total }) as any;
const copiesOf = (value: object) => [
  Cells.with(value, { amount: 2 }),
  Object.assign(Cells.clone(value), { amount: 2 }),
];

it.each([
  ['bound', eur.show.bind(eur)],
  ['partial', show.bind(null, '€')],
  ['borrowed', eur.arrow],
  ['shared', closureOf('€')],
  ['closure', closureOf('€')],
  ['signed', showWith.bind(null, { sign: '€' })],
])('keeps the %s function that was set, and tells it from the default', (key, euros) => {
  const price = Object.assign(new Price(), { [key]: euros });
  for (const copy of copiesOf(price)) expect(copy[key](2)).toBe('€2');
  expect([Cells.equals(price, new Price()), Cells.equals(price, Cells.clone(price))]).toEqual([false, true]);
});

it.each(['arrow', 'wrapped', 'bound', 'inline', 'describe', 'twice', 'withOptions', 'viewed', 'matching', 'local'])(
  'gives a copy its own %s method',
  async (key) => {
    for (const copy of copiesOf(new Total())) expect(await copy[key]()).toBe(2);
  },
);

it('takes new instances for equal', () => {
  for (const Class of [Price, Total]) expect(Cells.equals(new Class(), new Class())).toBe(true);
});

it('keeps a method that was bound to another instance', () => {
  const other = Object.assign(new Total(), { amount: 7 });
  const total = Object.assign(new Total(), { bound: other.bound });
  for (const copy of copiesOf(total)) expect(copy.bound()).toBe(7);
  expect(Cells.equals(total, new Total())).toBe(false);
});

it('goes by no comment or string in a function', () => {
  const labelOf = (label: string) => () => /* this */ `${label} for this`;
  @Kind()
  abstract class Tag {}
  @Variant(Tag)
  class Named extends Tag {
    name = 'a';
    label = labelOf(this.name);
  }
  const named = Object.assign(new Named(), { label: labelOf('b') });
  expect(seal(Tag, { named: Named }).clone(named).label()).toBe('b for this');
});
