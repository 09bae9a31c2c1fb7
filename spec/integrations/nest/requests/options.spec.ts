import { inspect } from 'node:util';
import { ConflictException, ValidationPipe } from '@nestjs/common';
import { OmitType, PartialType, PickType } from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsDate,
  IsDateString,
  IsInt,
  IsOptional,
  IsString,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import { Holds, Kind, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { KindPipe, type KindPipeOptions } from 'sealed-kinds/nest';
import { Line, Order, Orders, Paid } from '../support';

class Holder {
  @OneOf(() => Orders, { optional: true }) order?: Order;
}

/** The value that a pipe gives, or the messages of its 400. */
function through(
  metatype: any,
  input: unknown,
  options?: KindPipeOptions,
  type: 'body' | 'query' = 'body',
): Promise<any> {
  return new KindPipe(options).transform(input, { type, metatype }).catch((error) => error.response.message);
}

const errorsOf = (metatype: any, input: unknown, options?: KindPipeOptions): Promise<any> =>
  new KindPipe({ ...options, exceptionFactory: (errors) => errors })
    .transform(input, { type: 'body', metatype })
    .catch((errors) => errors);

describe("the pipe's options, inside a variant", () => {
  @Kind()
  abstract class Job {}
  @Variant(Job)
  class Sweep extends Job {
    @Expose() @IsInt({ context: { code: 7 } }) days!: number;
    @Expose({ since: 2 }) @IsOptional({ always: true }) @IsString({ groups: ['new'] }) note?: string;
    @IsOptional() @IsBoolean() _isDry?: boolean;
  }
  seal(Job, { sweep: Sweep });
  const sweep = (fields: object, options: KindPipeOptions) => through(Job, { type: 'sweep', ...fields }, options);
  const all = { days: 1, note: 'a', _isDry: true };

  it.each<[KindPipeOptions, object, unknown]>([
    [{ skipMissingProperties: true }, {}, {}],
    [{ skipNullProperties: true }, { days: null }, { days: null }],
    [{ skipUndefinedProperties: true }, { days: null }, ['days must be an integer number']],
    [{ groups: ['new'], always: true }, all, all],
    [{ strictGroups: true }, { days: 1, note: 5 }, { days: 1, note: 5 }],
    [{ dismissDefaultMessages: true }, {}, ['']],
    [{ transformOptions: { excludeExtraneousValues: true } }, all, { days: 1, note: 'a' }],
    [{ transformOptions: { excludePrefixes: ['_'], version: 1 } }, all, { days: 1 }],
  ])('hold: %j', async (options, fields, expected) => expect(await sweep(fields, options)).toEqual(expected));

  it('give an error its context, but neither value nor target', async () => {
    const options = { validationError: { value: true, target: true } };
    expect(await errorsOf(Job, { type: 'sweep', days: 'x' }, options)).toEqual([
      { property: 'days', children: [], constraints: { isInt: expect.any(String) }, contexts: { isInt: { code: 7 } } },
    ]);
  });
});

describe('a DTO that holds a kind', () => {
  it('may have a constructor with parameters, and maps of arrays', async () => {
    class Sheet extends Holder {
      @ValidateNested({ each: true }) @Type(() => Line) rows!: Map<string, Line[]>;
      @ValidateNested({ each: true }) @Type(() => Line) first!: Line | null;
      constructor(readonly title?: string) {
        super();
      }
    }
    const sheet = await through(Sheet, { rows: { a: [{ quantity: 1 }] }, first: { quantity: 1 } });
    expect([sheet.rows.get('a')[0], sheet.first]).toEqual([expect.any(Line), expect.any(Line)]);
    expect(await through(Sheet, { rows: { a: [{ quantity: 0 }] } })).toEqual([
      'rows.a.0.quantity must be a positive number',
    ]);
  });

  it("answers with the HttpException that the user's code throws", async () => {
    class Picky extends Holder {
      @Allow()
      @Transform(() => {
        throw new ConflictException('No.');
      })
      it: unknown;
    }
    expect(await through(Picky, { it: 1 })).toBe('No.');
  });

  it("keeps the mended faults: a parent's rules, an undecorated default, and no array for an object", async () => {
    class Parent extends Holder {
      @Min(1) size = 1;
      @ValidateNested() @Type(() => Line) line?: Line;
      role = 'user';
    }
    class Child extends Parent {
      @Max(9) override size = 1;
    }
    expect(await through(Child, { role: 'admin' }, { whitelist: true })).toEqual({ size: 1, role: 'user' });
    expect(await through(Child, { size: 0, line: [] })).toEqual([
      'size must not be less than 1',
      'line must be an object, not an array',
    ]);
  });

  it('has the gaps of its arrays closed, where Nest does that', async () => {
    class Upload extends Holder {
      @Allow() tags!: string[];
    }
    const form = () => ({ tags: Object.assign([], { 0: 'a', 2: 'b' }) });
    const { tags } = await through(Upload, form());
    expect([...tags]).toEqual('closeArrayGaps' in ValidationPipe.prototype ? ['a', 'b'] : ['a', undefined, 'b']);
  });

  it('shows no secret in its errors', async () => {
    class Keys {
      @Holds(() => Secret, { as: 'array' }) @IsInt({ message: ({ value }) => `${value}` }) keys!: Secret[];
    }
    for (const keys of ['hunter2', ['hunter2'], [['hunter2']]]) {
      const errors = await errorsOf(Keys, { keys });
      expect([errors.length, inspect(errors, { depth: 9 }).includes('hunter2')]).toEqual([1, false]);
    }
  });
});

describe('a query with a kind in it', () => {
  const orNothing = ({ value }: { value: unknown }) => (value === '' ? undefined : value);
  class Search extends Holder {
    @IsOptional() @IsInt() @Type(() => Number) @Transform(orNothing) page?: number;
    @IsOptional() @IsInt() @Type(() => Number) @Transform(({ value }) => value || 20) size?: number;
    @IsOptional() @Type(() => Date) @Transform(({ value }) => (Number.isNaN(value.getTime()) ? null : value)) to?: Date;
    @IsOptional() @IsDate() @Type(() => Date) from?: Date;
    @IsOptional() @IsDateString() day?: Date;
    @IsOptional() @IsInt() @Type(() => Number) limit?: number;
  }

  it('lets a @Transform see a blank before anything refuses it', async () => {
    expect(await through(Search, { page: '', size: '', to: '' }, {}, 'query')).toEqual({ size: 20, to: null });
    expect(await through(Search, { limit: '' }, {}, 'query')).toEqual(['limit must be an integer number']);
  });

  it('takes the text that ValidationPipe takes', async () => {
    const query = { from: 'Mar 1 2024 10:00 UTC', day: '2024-03-01', page: ' 2' };
    const stock = await new ValidationPipe({ transform: true }).transform(query, { type: 'query', metatype: Search });
    expect(await through(Search, query, {}, 'query')).toEqual(stock);
  });
});

describe('a mapped type of a variant', () => {
  @Kind()
  abstract class Cell {}
  @Variant(Cell, { config: Line })
  class Lined extends Cell {
    readonly config!: Line;
    @IsString() name!: string;
  }
  @Variant(Cell, { payload: Paid, as: 'array' })
  class Sums extends Cell {
    readonly value!: Paid[];
  }
  seal(Cell, { lined: Lined, sums: Sums });
  const strict = { whitelist: true, forbidNonWhitelisted: true };

  it.each([PartialType(Lined), PickType(Lined, ['config']), OmitType(Lined, ['name'])])(
    'keeps its config',
    async (dto) => {
      expect((await through(dto, { config: { quantity: 1 } }, strict)).config).toBeInstanceOf(Line);
      expect(await through(dto, { config: { quantity: 0, x: 1 } }, strict)).toEqual([
        'config.property x should not exist',
        'config.quantity must be a positive number',
      ]);
    },
  );

  it('keeps its payload, which only PartialType makes optional', async () => {
    const value = [{ type: 'paid', cents: 5 }];
    expect((await through(PartialType(Sums), { value }, strict)).value[0]).toBeInstanceOf(Paid);
    expect(await through(PartialType(Sums), {}, strict)).toEqual({});
    expect(await through(PickType(Sums, ['value']), {}, strict)).toEqual(['value is required']);
  });
});
