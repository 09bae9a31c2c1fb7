import { Transform, Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsDate,
  IsEnum,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import { thrownBy } from '../support/errors';
import { kindOf, Stroke } from './support';

enum Level {
  Low,
  High,
}

class Settings {
  @IsOptional() @IsBoolean() debug?: boolean | null;
  @IsOptional() @IsInt() port?: number | null;
  @IsOptional() @IsNumber() ratio?: number;
  @IsOptional() @IsString() name?: string;
  @IsOptional() @IsDate() since?: Date;
  @IsOptional() @IsEnum(Level) level?: Level | null;
  @IsOptional() @IsInt({ each: true }) ids?: number[];
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @Type(() => Boolean) cast?: boolean;
  @IsOptional() @Transform(({ value }) => value === 'yes') @IsBoolean() own?: boolean;
  @IsOptional() @ValidateNested() @Type(() => Stroke) stroke?: Stroke;
  @Allow() reflected?: number;
}
const { decode, check } = kindOf(Settings);

describe('coerce', () => {
  it.each<[keyof Settings, unknown, unknown]>([
    ['debug', 'false', false],
    ['debug', 'TRUE', true],
    ['debug', '0', false],
    ['debug', true, true],
    ['port', '5', 5],
    ['port', 5, 5],
    ['ratio', '-1.5e2', -150],
    ['name', '5', '5'],
    ['name', '', ''],
    ['since', '2024-02-29', new Date(Date.UTC(2024, 1, 29))],
    ['level', '1', Level.High],
    ['ids', ['1', '2'], [1, 2]],
    ['ids', '1', [1]],
    ['tags', 'a', ['a']],
    ['cast', 'false', false],
    ['own', 'yes', true],
    ['stroke', { width: '3' }, { width: 3 }],
    ['reflected', '7', 7],
  ])('reads %s from %j', (key, given, expected) =>
    expect(decode({ [key]: given }, { coerce: true })[key]).toEqual(expected),
  );

  it.each<[keyof Settings, unknown]>([
    ['debug', 'maybe'],
    ['debug', ''],
    ['port', ''],
    ['port', ' '],
    ['port', '0x10'],
    ['port', '5px'],
    ['port', '9007199254740993'],
    ['port', ['1', '2']],
    ['ratio', 'Infinity'],
    ['ratio', '1,5'],
    ['since', '5'],
    ['since', '01/02/2024'],
    ['since', '2023-02-29'],
    ['level', 'Low'],
    ['ids', ['1', 'x']],
    ['cast', ''],
    ['reflected', 'many'],
  ])('refuses %s as %j', (key, given) => {
    expect(check({ [key]: given }, { coerce: true })[0]).toMatch(new RegExp(`^${key}[.:]`));
  });

  it('is off by default', () =>
    expect(check({ port: '5', debug: 'false' })).toEqual(['debug:isBoolean', 'port:isInt']));

  it.each([{ coerse: true }, { coerce: 'true' }, { maxDepth: NaN }, { groups: 'a' }])(
    'refuses the options %j',
    (options) => {
      expect(thrownBy(() => decode({}, options)).code).toBe('OPTION_INVALID');
    },
  );
});

it('leaves text whole for a @Transform that splits it, and reads a number where null is a choice too', () => {
  class Query {
    @IsString({ each: true }) @Type(() => String) @Transform(({ value }) => value.split(',')) tags!: string[];
    @IsIn([1, 2, null]) level!: number | null;
  }
  expect(kindOf(Query).decode({ tags: 'a,b', level: '1' }, { coerce: true })).toMatchObject({
    tags: ['a', 'b'],
    level: 1,
  });
});
