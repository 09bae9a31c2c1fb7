import { plainToInstance } from 'class-transformer';
import { MinDate, validateSync } from 'class-validator';
import fc from 'fast-check';
import { columns } from 'sealed-kinds';
import { messages, onBothEngines } from '../json/formats/support';
import { expectFault } from '../support/errors';
import { box, holding } from '../support/holding';

const INSTANT = new Date('2024-03-05T10:30:00Z');
const FORM = 'it must be a valid date, written as ISO 8601 text such as 2024-01-31 or 2024-01-31T09:30:00Z';

onBothEngines(() => {
  it.each([
    '2024-03-05 10:30:00Z',
    '2024-03-05t10:30:00z',
    '2024-03-05T11:30:00+0100',
    '2024-03-05T11:30+01',
    '2024-03-05 05:00:00-0530',
    '2024-03-05 10:30:00+00',
    '2024-03-05 11:30:00.000000+01:00',
  ])('reads %s on every route', (text) => {
    const [Boxes, Lists] = [holding(Date), holding(Date, { as: ['record', 'array'] })];
    const read = [
      Boxes.decode(box(text)).it,
      Boxes.decode(box(text), { coerce: true }).it,
      Boxes.parse(JSON.stringify(box(text))).it,
      Boxes.patch(Boxes.decode(box('2000-01-01')), { it: text }).it,
      Lists.decode(box({ a: [text] })).it.a[0],
      (plainToInstance(Boxes.variants.box, box(text)) as any).it,
      Boxes.fromStored(box(text)).it,
      (columns(Boxes, { tag: 'type', fields: { it: 'it' } } as any).fromRow(box(text)) as any).it,
    ];
    expect(read).toEqual(read.map(() => INSTANT));
  });

  it.each([
    ['2024-02-30 10:30:00Z', ', but that day does not exist'],
    ['2024-13-01', ', but that day does not exist'],
    ['2024-03-05T25:00:00Z', ', but that time of day does not exist'],
    ['2024-03-05T10:30:00+2500', ', but that offset does not exist'],
    ['2024-03-05T11:30:00 01:00', ', but it has a space for the + of its offset. In a URL, write + as %2B'],
    [
      '2024-03-05 10:30:00 UTC',
      ', but its zone must follow the time without a space, as Z or as an offset such as +01:00',
    ],
    ['2024-03-05\n', ', but it has white space around it'],
    ['', ', but it is empty'],
    ['03/05/2024', ''],
    ['2024-03-05+01', ''],
    ['2024-03-05T10:30:00+1', ''],
    [1709634600, ''],
  ])('refuses %j, and names the form', (input, cause) => {
    expect(messages(holding(Date), box(input))).toEqual([FORM + cause]);
  });

  it("names the form beside a validator's complaint", () => {
    expect(messages(holding(Date, {}, MinDate(INSTANT)), box('May 5'))).toContain(FORM);
  });
});

it('names the form under stock validation, and for a column', () => {
  const Boxes = holding(Date);
  const [error] = validateSync(plainToInstance(Boxes.variants.box, box('May 5')) as object);
  expect(Object.values(error!.constraints!)).toEqual([FORM]);
  const mapping = columns(Boxes, { tag: 'type', fields: { it: 'it' } } as any);
  expectFault(() => mapping.fromRow(box('May 5')), 'STORED_COLUMN_INVALID', 'ISO 8601');
});

it('reads each spelling as the engine reads the standard one, in any year and without an offset too', () => {
  const Boxes = holding(Date);
  const times = fc.date({ min: new Date('0000-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
  const zones = fc.constantFrom(['', ''], ['z', 'Z'], ['-03', '-03:00'], ['+0545', '+05:45'], ['-0030', '-00:30']);
  const property = fc.property(times, fc.constantFrom(' ', 't', 'T'), zones, (date, separator, [zone, standard]) => {
    const text = date.toISOString().slice(0, -1);
    expect(Boxes.decode(box(text.replace('T', separator) + zone)).it).toEqual(new Date(text + standard));
  });
  fc.assert(property, { seed: 24, numRuns: 300 });
});
