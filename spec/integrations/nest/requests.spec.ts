import * as nest from '@nestjs/common';
import {
  Body,
  Controller,
  Get,
  type PipeTransform,
  Post,
  Query,
  UnprocessableEntityException,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  IsInt,
  IsOptional,
  IsPositive,
  IsString,
  Validate,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { Kind, type Of, seal, Variant } from 'sealed-kinds';
import { KindBody, KindPipe, KindQuery } from 'sealed-kinds/nest';
import { thrownBy } from '../../support/errors';
import { Cart, Line, nestMajor, Order, Orders, Paid, seen, start } from './support';

/** The fields of `Paid` and `Draft` in an ordinary class, to compare with ValidationPipe. */
class Twin {
  @IsString() type!: string;
  @IsInt() @IsPositive() cents!: number;
}
class DraftTwin {
  @IsString() type!: string;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
}

@ValidatorConstraint({ async: true })
class IsFree {
  async validate(name: string) {
    return name !== 'taken';
  }
  defaultMessage() {
    return 'name is taken';
  }
}

@Kind({ unknownKeys: 'reject' })
abstract class Account {}
@Variant(Account)
class User extends Account {
  @Validate(IsFree) name!: string;
  @IsInt({ groups: ['adult'] }) age?: number;
}
const Accounts = seal(Account, { user: User });

@Controller()
class Routes {
  @Post('order') order(@Body() order: Order) {
    return seen(order);
  }
  @Post('paid') paid(@Body() paid: Paid) {
    return seen(paid);
  }
  @Post('part') part(@Body('order') order: Order) {
    return seen(order);
  }
  @Post('cart') cart(@Body() cart: Cart) {
    return [seen(cart), seen(cart.orders)];
  }
  @Post('twin') twin(@Body() twin: Twin) {
    return seen(twin);
  }
  @Post('draft-twin') draftTwin(@Body() twin: DraftTwin) {
    return seen(twin);
  }
  @Post('account') account(@Body() account: Account) {
    return seen(account);
  }
  @Get('query') query(@Query() order: Order) {
    return seen(order);
  }
  @Get('number') number(@Query('n') n: number) {
    return { n };
  }
  @Post('strict')
  @UsePipes(new KindPipe({ whitelist: true, forbidNonWhitelisted: true }))
  strict(@Body() order: Order) {
    return seen(order);
  }

  @Post('union') union(@KindBody(Orders) order: Of<typeof Orders>) {
    return seen(order);
  }
  @Post('typed') typed(@KindBody(Orders) order: Order) {
    return seen(order);
  }
  @Post('one') one(@KindBody(Paid) paid: Paid) {
    return seen(paid);
  }
  @Post('many') many(@KindBody(Orders, { as: 'array' }) orders: Order[]) {
    return seen(orders);
  }
  @Post('own') own(@KindBody(Accounts, { errorHttpStatusCode: 422 }) account: Account) {
    return seen(account);
  }
  @Get('search') search(@KindQuery(Orders) order: Of<typeof Orders>) {
    return seen(order);
  }
}

async function serve(...pipes: PipeTransform[]) {
  const { http } = await start({ controllers: [Routes] }, (app) => app.useGlobalPipes(...pipes));
  return async (path: string, body?: object) => {
    const response = await (/^(query|number|search)/.test(path)
      ? http.get(`/${path}`)
      : http.post(`/${path}`).send(body));
    return { status: response.status, body: response.body };
  };
}

const paid = { type: 'paid', cents: 5 };
const arrived = { status: 201, body: { class: 'Paid', ...paid } };

it('runs on the version of Nest that it claims', () => {
  expect('StandardSchemaValidationPipe' in nest).toBe(nestMajor >= 12);
});

describe('KindPipe', () => {
  it('turns a body, or a part of one, into the right variant', async () => {
    const send = await serve(new KindPipe());
    expect(await send('order', paid)).toEqual(arrived);
    expect(await send('part', { order: paid })).toEqual(arrived);
    expect((await send('order', { type: 'draft' })).body.class).toBe('Draft');
  });

  it('refuses other tags where the parameter is one variant', async () => {
    const send = await serve(new KindPipe());
    expect(await send('paid', paid)).toEqual(arrived);
    expect(await send('paid', { type: 'draft', cents: 5 })).toMatchObject({
      status: 400,
      body: { message: [expect.stringContaining('"paid"')] },
    });
  });

  it.each([[undefined], [{}], [[paid]], [{ type: 'payed' }], [{ type: 7 }]])('answers 400 to %j', async (body) => {
    const send = await serve(new KindPipe());
    expect(await send('order', body)).toEqual({
      status: 400,
      body: { statusCode: 400, error: 'Bad Request', message: [expect.any(String)] },
    });
  });

  it('reads numbers and booleans in a query string', async () => {
    const send = await serve(new KindPipe());
    expect((await send('query?type=paid&cents=5&gift=false')).body).toEqual({ ...arrived.body, gift: false });
  });

  it('awaits async validators', async () => {
    const send = await serve(new KindPipe());
    expect((await send('account', { type: 'user', name: 'taken', age: 1 })).body.message).toEqual(['name is taken']);
  });

  it('decodes the variants in a DTO', async () => {
    const send = await serve(new KindPipe());
    const { body } = await send('cart', { owner: 'a', orders: [paid] });
    expect(body).toMatchObject([{ class: 'Cart' }, [arrived.body]]);
    const refused = await send('cart', { owner: 'a', orders: [paid, { type: 'draft', lines: [{ quantity: 0 }] }] });
    expect(refused.body.message).toEqual(['orders.1.lines.0.quantity must be a positive number']);
  });

  const optionSets = [
    {},
    { transform: true },
    { whitelist: true },
    { whitelist: true, forbidNonWhitelisted: true },
    { stopAtFirstError: true },
    { disableErrorMessages: true },
    { errorHttpStatusCode: 422 as const },
    { exceptionFactory: (errors: unknown[]) => new UnprocessableEntityException({ errors: outline(errors) }) },
  ];

  function outline(errors: any[]): unknown[] {
    return errors.map(({ property, constraints, children }) => [property, constraints, outline(children ?? [])]);
  }

  it.each(optionSets)(
    'treats DTOs as ValidationPipe does, and refuses a kind in the same words: %p',
    async (options) => {
      const [ours, theirs] = [await serve(new KindPipe(options)), await serve(new ValidationPipe(options))];
      const badPaid = { type: 'paid', cents: -0.5 };
      const badDraft = { type: 'draft', lines: [{ quantity: 1, stray: 1 }, { quantity: 0 }] };
      for (const body of [paid, { ...paid, stray: 1 }, badPaid])
        expect(await ours('twin', body)).toEqual(await theirs('twin', body));
      expect(await ours('number?n=5')).toEqual(await theirs('number?n=5'));
      expect(await ours('order', badPaid)).toEqual(await theirs('twin', badPaid));
      expect(await ours('order', badDraft)).toEqual(await theirs('draft-twin', badDraft));
    },
  );

  it('applies whitelist and forbidNonWhitelisted at every depth', async () => {
    const cart = { owner: 'a', x: 1, orders: [{ type: 'draft', y: 1, lines: [{ quantity: 1, z: 1 }] }] };
    const clean = { owner: 'a', orders: [{ type: 'draft', lines: [{ quantity: 1 }] }] };
    const under = async (options: object) => (await (await serve(new KindPipe(options)))('cart', cart)).body;
    expect((await under({ whitelist: true }))[0]).toEqual({ class: 'Cart', ...clean });
    expect((await under({ whitelist: false }))[0]).toEqual({ class: 'Cart', ...cart });
    expect((await under({}))[0]).toEqual({ class: 'Cart', ...clean, x: 1 });
    expect((await under({ whitelist: true, forbidNonWhitelisted: true })).message.sort()).toEqual([
      'orders.0.lines.0.property z should not exist',
      'orders.0.property y should not exist',
      'property x should not exist',
    ]);
  });

  it('does not loosen a kind that rejects unknown keys', async () => {
    const send = await serve(new KindPipe({ whitelist: true }));
    expect((await send('account', { type: 'user', name: 'a', age: 1, x: 1 })).body.message).toEqual([
      'property x should not exist',
    ]);
  });

  it('follows groups and implicit conversion', async () => {
    const send = await serve(new KindPipe({ groups: ['adult'], transformOptions: { enableImplicitConversion: true } }));
    expect((await send('account', { type: 'user', age: '5' })).body).toEqual({ class: 'User', age: 5 });
  });

  it("lets a route's own pipe see the input as it came", async () => {
    const send = await serve(new KindPipe({ whitelist: true }));
    expect(await send('strict', paid)).toEqual(arrived);
    expect((await send('strict', { ...paid, x: 1 })).status).toBe(400);
  });

  it('refuses a kind that is not sealed, and a class that is neither kind nor variant', async () => {
    @Kind()
    abstract class Open {}
    abstract class Between extends Order {}
    const transform = async (metatype: any) => new KindPipe().transform({}, { type: 'body', metatype });
    await expect(transform(Open)).rejects.toMatchObject({ code: 'KIND_NOT_SEALED' });
    await expect(transform(Between)).rejects.toMatchObject({ code: 'CLASS_NOT_A_VARIANT' });
  });
});

describe.each([
  ['no global pipe', () => []],
  ['a global KindPipe', () => [new KindPipe({ whitelist: true })]],
  [
    'a global ValidationPipe',
    () => [new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true })],
  ],
])('@KindBody and @KindQuery with %s', (_, pipes) => {
  it('decode a union, a kind, one variant and an array', async () => {
    const send = await serve(...pipes());
    for (const path of ['union', 'typed', 'one']) expect(await send(path, paid)).toEqual(arrived);
    expect((await send('many', [paid, { type: 'draft' }])).body).toMatchObject([{ class: 'Paid' }, { class: 'Draft' }]);
    expect((await send('search?type=paid&cents=5')).body).toEqual(arrived.body);
  });

  it('answer 400 with the path of each fault', async () => {
    const send = await serve(...pipes());
    expect((await send('many', [paid, { ...paid, cents: 0 }])).body.message).toEqual([
      '1.cents must be a positive number',
    ]);
    const refusals = [
      await send('many', paid),
      await send('union', [paid]),
      await send('union'),
      await send('one', { type: 'draft' }),
      await send('union', { ...paid, cents: '5' }),
      await send('search?type=paid&cents=5&gift=maybe'),
    ];
    expect(refusals.map(({ status }) => status)).toEqual([400, 400, 400, 400, 400, 400]);
  });
});

describe('@KindBody', () => {
  it("takes a global KindPipe's options, with its own laid over them", async () => {
    const send = await serve(new KindPipe({ whitelist: true, forbidNonWhitelisted: true, disableErrorMessages: true }));
    expect((await send('union', { ...paid, x: 1 })).status).toBe(400);
    expect((await send('own', {})).body).toEqual({ statusCode: 422, message: 'Unprocessable Entity' });
  });

  it('refuses what is not a kind as soon as it is applied', () => {
    expect(thrownBy(() => KindBody(undefined as never)).code).toBe('IMPORT_CYCLE');
    expect(thrownBy(() => KindBody(Twin)).code).toBe('KIND_UNDECLARED');
  });
});

if (nestMajor >= 12) {
  describe('@Body({ schema })', () => {
    @Controller()
    class BySchema {
      @Post() create(@Body({ schema: Orders }) order: Of<typeof Orders>) {
        return seen(order);
      }
    }

    it.each([
      ['KindPipe', () => [new KindPipe()]],
      ['StandardSchemaValidationPipe', () => [new nest.StandardSchemaValidationPipe()]],
      ['both', () => [new KindPipe(), new nest.StandardSchemaValidationPipe()]],
    ])('is decoded by %s', async (_, pipes) => {
      const { http } = await start({ controllers: [BySchema] }, (app) => app.useGlobalPipes(...pipes()));
      await http.post('/').send(paid).expect(201, arrived.body);
      await http
        .post('/')
        .send({ ...paid, cents: 0 })
        .expect(400);
    });
  });
}
