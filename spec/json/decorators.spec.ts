import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import {
  Allow,
  ArrayMinSize,
  IsDate,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  Length,
  Max,
  MaxLength,
  Min,
  MinLength,
  Validate,
  ValidateBy,
  ValidateIf,
  ValidateNested,
  validateSync,
  ValidatorConstraint,
  type ValidationArguments,
} from 'class-validator';
import { DecodeError, Kind, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { faults, kindOf, Stroke } from './support';

function hasValidateIfOption(): boolean {
  class Probe {
    @IsInt({ validateIf: () => false }) it: unknown;
  }
  return validateSync(new Probe()).length === 0;
}

describe("class-validator's decorators", () => {
  it("enforces a parent's rules beside a child's", () => {
    class Parent {
      @IsInt() @Min(0) size = 0;
    }
    class Child extends Parent {
      @Max(9) @IsInt() override size = 0;
    }
    const { check } = kindOf(Child);
    expect([-1, 10, 1.5, 5].map((size) => check({ size }))).toEqual([['size:min'], ['size:max'], ['size:isInt'], []]);
  });

  it('words an issue as class-validator does, and names the kind, the class and the path in the error', () => {
    class Login {
      @MinLength(8, { message: '$property of $target needs $constraint1' }) password!: string;
      @ValidateNested({ each: true }) @Type(() => Stroke) strokes!: Stroke[];
    }
    const error = thrownBy(() => kindOf(Login).decode({ password: 'hunter2', strokes: [{}, { width: 0 }] }));
    expect(error).toBeInstanceOf(DecodeError);
    expect(error.issues).toEqual([
      { path: ['password'], code: 'minLength', message: 'password of It needs 8' },
      { path: ['strokes', 1, 'width'], code: 'min', message: 'width must not be less than 1' },
    ]);
    expect(error.message).toBe(
      'The input is not a valid Thing.\n  - password: password of It needs 8 (in It)\n  - strokes[1].width: width must not be less than 1 (in Stroke)',
    );
  });

  it('skips a field, its content included, whose condition fails', () => {
    class Parcel {
      @ValidateIf((parcel) => parcel.drawn) @ValidateNested() @Type(() => Stroke) stroke?: Stroke;
      @Allow() drawn = false;
    }
    const { check, decode } = kindOf(Parcel);
    expect(decode({ stroke: { width: 0 } }).stroke).toBeInstanceOf(Stroke);
    expect(check({ stroke: { width: 0 }, drawn: true })).toEqual(['stroke.width:min']);
  });

  // The option came with class-validator 0.15.
  (hasValidateIfOption() ? it : it.skip)('skips one rule whose own condition fails', () => {
    class Parcel {
      @Allow() drawn = false;
      @Min(5, { validateIf: (parcel) => parcel.drawn }) weight = 1;
    }
    expect([{}, { drawn: true }].map((fields) => kindOf(Parcel).check(fields))).toEqual([[], ['weight:min']]);
  });

  it('runs the rules of the groups asked for, and writes no field outside them', () => {
    class User {
      @IsString({ groups: ['create'] }) name?: string;
      @IsInt({ groups: ['update'] }) id?: number;
      @Min(0, { always: true }) age = 0;
    }
    const { check, decode } = kindOf(User);
    expect(check({ age: -1 }, { groups: ['create'] })).toEqual(['name:isString', 'age:min']);
    expect(check({})).toEqual(['name:isString', 'id:isInt']);
    expect(decode({ name: 'a', id: 'x' }, { groups: ['create'] }).id).toBeUndefined();
  });

  it('gives a custom validator the whole object', () => {
    @ValidatorConstraint({ name: 'after' })
    class After {
      validate = (value: number, { object, constraints }: ValidationArguments) =>
        value > (object as any)[constraints[0]];
    }
    class Span {
      @Validate(After, ['start']) end!: number;
      @IsInt() start!: number;
    }
    expect([2, 0].map((end) => kindOf(Span).check({ start: 1, end }))).toEqual([[], ['end:after']]);
  });

  it("does not take a user's validator for a built-in one of the same name", () => {
    class Code {
      @ValidateBy({ name: 'isString', validator: { validate: (value) => value === 'ok' } }) code!: string;
    }
    expect(kindOf(Code).check({ code: 'other' })).toEqual(['code:isString']);
  });

  it('counts characters as class-validator does', () => {
    class Post {
      @MinLength(2) @MaxLength(2) text!: string;
    }
    expect(['😀', '😀\uFE0F', '😀😀', 'ab'].map((text) => kindOf(Post).check({ text }).length)).toEqual([1, 1, 0, 0]);
  });

  it('validates defaults and getters', () => {
    class Odd {
      @ValidateNested() @Type(() => Stroke) stroke = Object.assign(new Stroke(), { width: 0 });
      @Allow() words: any = [];
      @Max(3) get size(): number {
        return this.words.join('').length;
      }
    }
    expect(kindOf(Odd).check({ words: ['long'], size: 1 })).toEqual(['stroke.width:min', 'size:max']);
    expect(kindOf(Odd).check({ stroke: {}, words: 5 })).toEqual(['size:max']);
  });

  it("turns what the user's code throws on bad input into issues", () => {
    class Fragile {
      @Transform(({ value }) => value.trim()) @IsString() name!: string;
      @ValidateBy({ name: 'upper', validator: { validate: (value) => value.toUpperCase() === value } }) code!: string;
      @ValidateIf((fragile) => fragile.code.length > 0) @Length(1, 2) short!: string;
    }
    expect(kindOf(Fragile).check({ name: 5, code: null })).toEqual([
      'name:transformFailed',
      'code:upper',
      'short:isLength',
    ]);
  });

  it('refuses @ValidateNested on a field whose class it cannot know', () => {
    class Vague {
      @ValidateNested({ each: true }) strokes!: Stroke[];
    }
    expect(thrownBy(() => kindOf(Vague).decode({ strokes: [] })).code).toBe('FIELD_TYPE_UNKNOWN');
  });
});

describe('async validators', () => {
  const free = async (name: string) => {
    if (name === 'down') throw new Error('database down');
    return name.toLowerCase() !== 'taken';
  };
  const IsFree = (each = false) =>
    ValidateBy({ name: 'isFree', validator: { validate: free } }, { each, message: '$property is taken' });
  class Member {
    @IsFree() @IsString() name!: string;
  }
  class Team {
    @ValidateNested({ each: true }) @Type(() => Member) members!: Member[];
    @IsOptional() @IsFree(true) aliases?: string[];
  }
  const { Things } = kindOf(Team);
  const team = (...names: unknown[]) => ({ type: 'it', members: names.map((name) => ({ name })) });

  it('run in decodeAsync, with their paths', async () => {
    await expect(Things.decodeAsync(team('a'))).resolves.toMatchObject({ members: [{ name: 'a' }] });
    await expect(Things.safeDecodeAsync({ ...team('a', 'taken'), aliases: ['b', 'taken'] })).resolves.toEqual({
      ok: false,
      issues: [
        { path: ['members', 1, 'name'], code: 'isFree', message: 'name is taken' },
        { path: ['aliases'], code: 'isFree', message: 'aliases is taken' },
      ],
    });
  });

  it('are never skipped silently', () => {
    for (const call of [Things.decode, Things.safeDecode])
      expect(thrownBy(() => call(team('down'))).code).toBe('VALIDATOR_IS_ASYNC');
  });

  it('pass on a failure of their own, unless the input is bad anyway', async () => {
    await expect(Things.safeDecodeAsync(team('down'))).rejects.toThrow('database down');
    expect(faults(await Things.safeDecodeAsync(team(5)))).toEqual(['members.0.name:isString']);
  });

  it('keep to the limit on issues', async () => {
    expect(faults(await Things.safeDecodeAsync(team(...Array(500).fill('taken'))))).toHaveLength(100);
  });

  it('make the Standard Schema answer with a promise, and only then', async () => {
    const { validate } = Things['~standard'];
    expect(validate(team())).toEqual({ value: expect.any(Team) });
    await expect(validate(team('taken'))).resolves.toEqual({
      issues: [expect.objectContaining({ message: 'name is taken' })],
    });
  });
});

describe("class-transformer's decorators", () => {
  it('renames, hides and transforms in each direction', () => {
    class Account {
      @Expose({ name: 'user_name' })
      @Transform(({ value }) => value?.trim(), { toClassOnly: true })
      @IsString()
      name!: string;
      @Exclude({ toPlainOnly: true }) @IsString() password!: string;
      @Exclude({ toClassOnly: true }) id = 1;
      @Expose({ groups: ['admin'] }) @Allow({ always: true }) notes = 'none';
      @Expose() @Transform(({ obj }) => obj.password.length, { toClassOnly: true }) @IsInt() strength!: number;
    }
    const { decode, check, Things } = kindOf(Account);
    const input = { user_name: ' ada ', password: 'pw', id: 9, notes: 'new' };
    expect(Things.encode(decode(input))).toEqual({ type: 'it', user_name: 'ada', id: 1, strength: 2 });
    expect(Things.encode(decode(input), { groups: ['admin'] }).notes).toBe('none');
    expect(decode(input, { groups: ['admin'] }).notes).toBe('new');
    expect(check({ password: '' })).toEqual(['user_name:isString']);
  });

  it('lets only exposed fields through a class marked @Exclude', () => {
    @Exclude()
    class Card {
      @Expose() @IsString() brand!: string;
      @Allow() number = '4242';
    }
    class Wallet {
      @ValidateNested() @Type(() => Card) card!: Card;
    }
    const { decode, Things } = kindOf(Wallet, { unknownKeys: 'keep' });
    const wallet = decode({ card: { brand: 'v', number: '1', other: 2 } });
    expect({ ...wallet.card }).toEqual({ brand: 'v', number: '4242' });
    expect(Things.encode(wallet).card).toEqual({ brand: 'v' });
  });

  it('reads and writes dates, maps, sets, bigints and typed arrays', () => {
    class Rich {
      @IsDate() @Type(() => Date) at!: Date;
      @Allow() @Type(() => Date) days!: Date[];
      @ValidateNested() @Type(() => Stroke) byName!: Map<string, Stroke>;
      @IsInt({ each: true }) @Type(() => Number) ids!: Set<number>;
      @Allow() @Type(() => BigInt) total!: bigint;
      @Allow() @Type(() => Uint8Array) bytes!: Uint8Array;
    }
    const { decode, check, Things } = kindOf(Rich);
    const at = '2020-01-02T03:04:05.000Z';
    const wire = {
      at,
      days: [at],
      byName: { a: { width: 2 } },
      ids: [1, 2],
      total: '18446744073709551616',
      bytes: [0, 255],
    };
    expect({ ...decode(wire) }).toStrictEqual({
      at: new Date(at),
      days: [new Date(at)],
      byName: new Map([['a', Object.assign(new Stroke(), { width: 2 })]]),
      ids: new Set([1, 2]),
      total: 2n ** 64n,
      bytes: Uint8Array.of(0, 255),
    });
    expect(Things.encode(decode(wire))).toStrictEqual({ type: 'it', ...wire });
    expect(
      check({ at: 'soon', days: ['never'], byName: { a: { width: 0 } }, ids: 1, total: 0.5, bytes: [256] }),
    ).toEqual(['at:isDate', 'days:isDate', 'byName.a.width:min', 'ids:isArray', 'total:isBigInt', 'bytes.0:isNumber']);
  });

  it('refuses an array where one object is declared, and the reverse', () => {
    class Drawing {
      @IsOptional() @ValidateNested() @Type(() => Stroke) one?: Stroke | null;
      @IsOptional() @IsObject() @ValidateNested() @Type(() => Stroke) checked?: Stroke;
      @IsOptional() @ArrayMinSize(1) @ValidateNested() @Type(() => Stroke) many?: Stroke[] | null;
    }
    const { check } = kindOf(Drawing);
    expect(check({ one: [], checked: [{}], many: [[]] })).toEqual([
      'one:isObject',
      'checked:isObject',
      'many.0:isObject',
    ]);
    expect(check({ one: 'a', many: {} })).toEqual(['one:nestedValidation', 'many:arrayMinSize']);
  });

  it('validates what a @Transform or a computed @Type gives', () => {
    class Pen {
      @Transform(({ value }) => Object.assign(new Stroke(), { width: value })) @ValidateNested() stroke!: unknown;
      @Type((help) => (help?.object.stroke === 1 ? Stroke : Date)) @Allow() extra!: unknown;
    }
    const { check, decode } = kindOf(Pen);
    expect(check({ stroke: 0 })).toEqual(['stroke.width:min']);
    expect([decode({ stroke: 1, extra: {} }).extra, decode({ stroke: 2, extra: 0 }).extra]).toStrictEqual([
      new Stroke(),
      new Date(0),
    ]);
  });

  it("follows @Type's own discriminator, without its faults", () => {
    class Sketch {
      @ValidateNested({ each: true })
      @Type(() => Object, { discriminator: { property: 'kind', subTypes: [{ name: 'stroke', value: Stroke }] } })
      parts!: object[];
    }
    const { check, decode, Things } = kindOf(Sketch);
    const parts = [Object.freeze({ kind: 'stroke', width: 2 })];
    expect(decode({ parts }).parts[0]).toBeInstanceOf(Stroke);
    expect(Things.encode(decode({ parts })).parts).toEqual(parts);
    expect(Things.fromStored(Things.toStored(decode({ parts })))).toStrictEqual(decode({ parts }));
    expect(check({ parts: [{ kind: 'blot' }] })).toEqual(['parts.0.kind:unknownTag']);
  });

  it('refuses two fields with one name in JSON', () => {
    class Clash {
      @Allow() @Expose({ name: 'type' }) sort!: string;
    }
    expect(thrownBy(() => kindOf(Clash).decode({})).code).toBe('FIELD_NAME_TAKEN');
  });
});

describe('the options config and payload', () => {
  @Kind()
  abstract class Cell {}
  @Variant(Cell, { config: Stroke })
  class Styled extends Cell {
    readonly config!: Stroke;
  }
  @Variant(Cell, { payload: Number })
  class Amount extends Cell {
    readonly value!: number;
  }
  @Variant(Cell, { payload: Date, as: 'array' })
  class Days extends Cell {
    readonly value!: Date[];
  }
  @Variant(Cell, { payload: BigInt64Array })
  class Longs extends Cell {
    readonly value!: BigInt64Array;
  }
  const Cells = seal(Cell, { styled: Styled, amount: Amount, days: Days, longs: Longs });

  it.each([
    [{ type: 'styled', config: { width: 2 } }],
    [{ type: 'amount', value: 0 }],
    [{ type: 'days', value: ['1970-01-01T00:00:00.000Z'] }],
    [{ type: 'longs', value: ['-1'] }],
  ])('carry %j through both forms', (wire) => {
    expect(Cells.encode(Cells.fromStored(Cells.toStored(Cells.decode(wire))))).toEqual(wire);
  });

  it.each([
    [{ type: 'styled' }, 'config:isDefined'],
    [{ type: 'styled', config: null }, 'config:isDefined'],
    [{ type: 'styled', config: [] }, 'config:isObject'],
    [{ type: 'styled', config: { width: 0 } }, 'config.width:min'],
    [{ type: 'amount', value: '5' }, 'value:isNumber'],
    [{ type: 'days', value: ['2021-02-30'] }, 'value.0:isDate'],
    [{ type: 'days', value: [null] }, 'value.0:isDate'],
    [{ type: 'longs', value: [String(2n ** 63n)] }, 'value.0:isNumber'],
  ])('refuse %j', (wire, fault) => expect(faults(Cells.safeDecode(wire))).toEqual([fault]));
});

it('lets a @Transform make the array of a nested field, and validates that', () => {
  class Drawing {
    @Transform(({ value }) => (typeof value === 'string' ? plainToInstance(Stroke, JSON.parse(value)) : [value].flat()))
    @ValidateNested({ each: true })
    @Type(() => Stroke)
    strokes!: Stroke[];
  }
  const { decode, check } = kindOf(Drawing);
  for (const given of [(one: object) => one, (one: object) => JSON.stringify([one])]) {
    expect(decode({ strokes: given({ width: 2 }) }).strokes).toStrictEqual([Object.assign(new Stroke(), { width: 2 })]);
    expect(check({ strokes: given({ width: 0 }) })).toEqual(['strokes.0.width:min']);
  }
});

it('lets a @Transform build a class of its @Type that needs arguments', () => {
  class Decimal {
    constructor(readonly digits: string) {}
  }
  class Priced {
    @Allow() @Type(() => Decimal) @Transform(({ value }) => new Decimal(value)) price!: Decimal;
  }
  const { decode, check } = kindOf(Priced);
  expect(decode({ price: '1.5' }).price).toStrictEqual(new Decimal('1.5'));
  expect(check({ price: { digits: '1' } })).toEqual(['price:isObject']);
});
