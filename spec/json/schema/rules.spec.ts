import Ajv2020 from 'ajv/dist/2020';
import * as cv from 'class-validator';
import { IsEnum } from 'class-validator';
import { kindOf } from '../support';
import { compile } from './support';

enum Level {
  Low,
  High,
}
enum Resolution {
  '720p' = '720p',
  '4K' = '4K',
  SD = 'SD',
}

function kindWith(...rules: PropertyDecorator[]) {
  class Holder {}
  for (const rule of rules) rule(Holder.prototype, 'v');
  return kindOf(Holder).Things;
}

const numbers = [0, 1, -1, 2, 1.5, 1.25, 1.234, 1e-7, 1e21];
const times = ['2020-01-01', '2020-01-01T10:00:00Z', '2020-01-01T10:00:00', '2020-01-01 10:00', '2020-01-01T25:00'];
const texts = ['', 'Low', '720p', '4K', 'SD', '12', '-.5', 'a@example.com', 'A <a@example.com>'];
const values = [undefined, null, true, [], {}, ...numbers, ...times, ...texts];

it.each(
  Object.entries({
    'an enum whose keys begin with digits': () => cv.IsEnum(Resolution),
    'a numeric enum': () => cv.IsEnum(Level),
    'an e-mail address with empty options': () => cv.IsEmail({}, { message: 'no' }),
    'an e-mail address with options that refuse more': () => cv.IsEmail({ host_blacklist: ['example.org'] }),
    'two decimal places': () => cv.IsNumber({ maxDecimalPlaces: 2 }),
    'no decimal places': () => cv.IsNumber({ maxDecimalPlaces: 0 }),
    'a number string with empty options': () => cv.IsNumberString({}),
    'a number string without symbols': () => cv.IsNumberString({ no_symbols: true }),
    'ISO 8601 text': () => cv.IsDateString(),
    'ISO 8601 text with a strict separator': () => cv.IsISO8601({ strictSeparator: true }),
  }),
)('a schema validator and decode agree on %s, required or optional', (_, rule) => {
  for (const Things of [kindWith(rule()), kindWith(cv.IsOptional(), rule())]) {
    const fits = compile(Things.jsonSchema());
    const inputs = values.map((v) => ({ type: 'it', v }));
    expect(inputs.filter((input) => fits(input))).toEqual(inputs.filter((input) => Things.safeDecode(input).ok));
  }
});

it('states no format for an e-mail address that may have a display name', () => {
  const fits = compile(kindWith(cv.IsEmail({ allow_display_name: true })).jsonSchema());
  expect(fits({ type: 'it', v: 'A <a@example.com>' })).toBe(true);
});

it('takes every price in cents, in a validator that divides with a precision', () => {
  const ajv = new Ajv2020({ multipleOfPrecision: 8 });
  const fits = compile(kindWith(cv.IsNumber({ maxDecimalPlaces: 2 })).jsonSchema(), ajv);
  const prices = Array.from({ length: 2000 }, (_, cents) => cents / 100);
  expect(prices.filter((v) => !fits({ type: 'it', v }))).toEqual([]);
  expect(fits({ type: 'it', v: 19.995 })).toBe(false);
});

it('lists the values of an @IsEnum that is given an array', () => {
  class Sorted {
    @IsEnum(['asc', 'desc']) order!: string;
  }
  expect(JSON.stringify(kindOf(Sorted).Things.jsonSchema())).toContain('"enum":["asc","desc"]');
});
