import {
  IsBooleanString,
  IsDateString,
  IsEmail,
  IsIP,
  IsISO8601,
  IsNumberString,
  IsRFC3339,
  IsUrl,
  IsUUID,
  validateSync,
} from 'class-validator';
import fc from 'fast-check';
import { textFormatOf } from '../../../lib/json/decode/text-formats';
import { dateScalar, demandsOf, modelOf } from '../../../lib/model';
import { kindOf } from '../support';

const seeded = { seed: 18, numRuns: 300 };
const STRAY = [...'0123456789aAfFgTZzx-+_.:@/?#%\'" ,<\\\né\u0130\u212a\u0660'];

/** The samples with a few characters added, dropped, replaced or repeated, so that most lie near the format's edge. */
function near(samples: string[]): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.nat(99), fc.nat(1), fc.constantFrom('', ...STRAY), fc.constantFrom(1, 1, 1, 1, 1, 2, 64));
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 2 })).map(([sample, edits]) =>
    edits.reduce((text, [place, dropped, added, times]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added.repeat(times) + text.slice(at + dropped);
    }, sample),
  );
}

const uuids = [...'4012356789'].map((version) => `0A1b2c3d-4e5f-${version}a7b-9c9d-0e1f2a3b4c5d`);
const emails = ['ada.l+x@mail-1.example.co.uk', "o'h_a@b.de", 'a@gmail.com', `${'a'.repeat(58)}@b.de`];
const urls = [
  'https://a-b.example.com/x/y?z=1&w=%20#top',
  'http://b.de',
  'http://b.de?q',
  `http://${'a'.repeat(60)}.de/`,
];
const days = ['2024-01-31', '2023-02-28', '2023-02-29', '2024-02-29', '2024-04-30', '1900-02-29', '0099-12-01'];
const instants = ['T23:59:59.999Z', 'T00:00:00+05:30', 'T12:30:00.123456-00:45', 'T24:00:00Z', 'T09:05:01', ''].flatMap(
  (time) => days.map((day) => day + time),
);
const numbers = ['12', '-1.50', '+0'];

describe.each<[string, () => PropertyDecorator, string[], boolean]>([
  ['IsUUID()', () => IsUUID(), uuids, true],
  ['IsUUID(4)', () => IsUUID(4), uuids, true],
  ["IsUUID('nil')", () => IsUUID('nil' as never), uuids, false],
  ['IsEmail()', () => IsEmail(), emails, true],
  [
    'IsEmail() that allows more',
    () => IsEmail({ allow_display_name: true, allow_utf8_local_part: false }),
    emails,
    true,
  ],
  ['IsEmail() that demands more', () => IsEmail({ domain_specific_validation: true }), emails, false],
  ['IsUrl()', () => IsUrl(), urls, true],
  ['IsUrl() with a protocol', () => IsUrl({ require_protocol: true }), urls, true],
  ['IsUrl() without fragments', () => IsUrl({ allow_fragments: false }), urls, false],
  ['IsIP()', () => IsIP(), ['192.0.2.255', '0.10.249.199'], true],
  ['IsIP(6)', () => IsIP(6), ['192.0.2.255', '::1'], false],
  ['IsDateString()', () => IsDateString(), instants, true],
  ['a strict IsISO8601()', () => IsISO8601({ strict: true, strictSeparator: true }), instants, true],
  ['IsRFC3339()', () => IsRFC3339(), instants, true],
  ['IsNumberString()', () => IsNumberString(), numbers, true],
  ['IsNumberString() without symbols', () => IsNumberString({ no_symbols: true }), numbers, true],
  ['IsNumberString() in German', () => IsNumberString({ locale: 'de-DE' }), numbers, true],
  ['IsBooleanString()', () => IsBooleanString(), ['true', 'false', '0', '1'], true],
])('%s', (_, decorator, samples, isFast) => {
  class Holder {
    @decorator() text!: string;
  }
  const format = textFormatOf(demandsOf(modelOf(Holder).fields.get('text')!.validations).rules[0]!);
  const { check } = kindOf(Holder);

  it(isFast ? 'has a fast check that takes everyday text' : 'is left to validator.js', () => {
    expect(format?.pattern.test(samples[0]!)).toBe(isFast || undefined);
  });

  it('gives the verdict of validator.js', () => {
    const agrees = (text: string) =>
      (check({ text }).length === 0) === (validateSync(Object.assign(new Holder(), { text })).length === 0);
    fc.assert(fc.property(near(samples), agrees), seeded);
  });
});

describe('a date from ISO text', () => {
  it('is the instant that the engine reads, also where the text is no date', () => {
    const isAsEngine = (text: string) => Object.is(dateScalar.cast!(text)!.getTime(), new Date(text).getTime());
    fc.assert(fc.property(near(instants), isAsEngine), { ...seeded, numRuns: 5000 });
    const everyYear = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
    fc.assert(
      fc.property(
        everyYear.map((date) => date.toISOString()),
        isAsEngine,
      ),
      { ...seeded, numRuns: 2000 },
    );
  });

  it('is refused where the day does not exist', () => {
    const texts = ['2023-02-29', '1900-02-29T00:00:00Z', '2024-04-31', '2000-02-29'];
    expect(texts.map((text) => dateScalar.decode(text))).toEqual([
      undefined,
      undefined,
      undefined,
      new Date('2000-02-29'),
    ]);
  });
});
