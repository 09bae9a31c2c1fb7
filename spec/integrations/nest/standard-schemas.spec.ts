import * as nest from '@nestjs/common';
import { Body, Controller, Get, Param, Post, Query, SerializeOptions, UseInterceptors } from '@nestjs/common';
import { APP_PIPE, Reflector } from '@nestjs/core';
import { ApiOkResponse, ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, make, type Of, seal, Secret, Variant } from 'sealed-kinds';
import { KindModule, KindPipe } from 'sealed-kinds/nest';
import { z } from 'zod';
import { nestMajor, Orders, start } from './support';
import { documentOf, json, ref } from './swagger-support';

const toCents = Transform(({ value }) => value * 100, { toClassOnly: true });

class PlainTip {
  @toCents @IsInt() amount!: number;
}

class Card {
  @IsString() text!: string;
}

@Kind()
abstract class Gift {}

@Variant(Gift)
class Money extends Gift {
  readonly type = 'money';
  @ApiProperty({ description: 'In euros' }) @toCents @IsInt() amount!: number;
  @IsOptional() @IsInt() weeks?: number;
  @IsOptional() @ValidateNested() @Type(() => Card) card?: Card;
  @Expose({ groups: ['staff'] }) margin?: number;
  @Exclude() cost?: number;
  id?: string;
}

@Variant(Gift)
class Voucher extends Gift {
  readonly type = 'voucher';
  @Holds(() => Secret) code!: Secret;
  @Transform(({ value }) => `${value}*`, { toPlainOnly: true }) @IsString() shop!: string;
}

const Gifts = seal(Gift, { money: Money, voucher: Voucher });

class Tip {
  @Holds(() => z.number().transform((n) => n * 100), { optional: true }) rate?: number;
  @toCents @IsInt() amount!: number;
  @Exclude() cost?: number;
}

const imports = () => [KindModule.forRoot({ whitelist: true })];
const standard = (options?: object) => new nest.StandardSchemaValidationPipe(options);

function describeRequests(): void {
  @Controller()
  class Routes {
    @Post() give(@Body({ schema: Gifts }) gift: Money) {
      return [gift.constructor.name, gift.amount];
    }
    @Get() find(@Query({ schema: Gifts }) gift: Of<typeof Gifts>) {
      return [(gift as Money).amount, (gift as Money).weeks];
    }
    @Post('tip') tip(@Body({ schema: codec(PlainTip) }) tip: PlainTip) {
      return [tip.amount];
    }
  }
  const controllers = [Routes];

  it.each([
    ['after forRoot', () => start({ imports: imports(), controllers }, (app) => app.useGlobalPipes(standard()))],
    [
      'before forRoot',
      () => start({ imports: imports(), controllers, providers: [{ provide: APP_PIPE, useValue: standard() }] }),
    ],
    [
      'on both sides of a KindPipe',
      () =>
        start({ controllers }, (app) => app.useGlobalPipes(standard(), new KindPipe({ transform: true }), standard())),
    ],
  ])('with the pipe %s, a body and a query are transformed once', async (_, starting) => {
    const { http } = await starting();
    await http.post('/').send({ type: 'money', amount: 5 }).expect(201, ['Money', 500]);
    await http.get('/?type=money&amount=5&weeks=2').expect(200, [500, 2]);
    await http.post('/tip').send({ amount: 5 }).expect(201, [500]);
    await http.post('/').send({ type: 'money', amount: 5, weeks: '2' }).expect(400);
  });

  it("the pipe's own options and checks hold for what KindPipe has let through", async () => {
    const lax = { imports: [KindModule.forRoot({ skipMissingProperties: true })], controllers };
    const plain = await start(lax, (app) => app.useGlobalPipes(standard({ errorHttpStatusCode: 422 })));
    await plain.http.post('/').send({ type: 'money' }).expect(422);
    const validateOptions = { libraryOptions: { unknownKeys: 'reject' } };
    const { http } = await start(lax, (app) => app.useGlobalPipes(standard({ validateOptions })));
    await http.post('/').send({ type: 'money', amount: 5, other: 1 }).expect(400);
    await http.post('/').send({ type: 'money', amount: 5 }).expect(201, ['Money', 500]);
  });
}

function describeResponses(): void {
  const money = make(Money, { amount: 500, id: 'm1', cost: 3, margin: 4 });
  const sent = { type: 'money', amount: 500, id: 'm1' };
  const row = { type: 'money', amount: 500, cost: 3, passwordHash: 'x', card: { text: 'Hi', draft: 'x' } };
  const cases: Record<string, [given: unknown, sent: object]> = {
    variant: [money, sent],
    secret: [make(Voucher, { code: new Secret('abc'), shop: 's' }), { type: 'voucher', shop: 's*' }],
    masked: [
      { type: 'voucher', code: 'abc', shop: 's' },
      { type: 'voucher', shop: 's*' },
    ],
    list: [
      [money, money],
      [sent, sent],
    ],
    row: [row, { type: 'money', amount: 500, card: { text: 'Hi' } }],
    entity: [Object.assign(new (class Entity {})(), row), { type: 'money', amount: 500, card: { text: 'Hi' } }],
    spread: [Object.assign(new Money(), money, { passwordHash: 'x' }), sent],
  };
  const strangers: Record<string, unknown> = {
    data: { passwordHash: 'x' },
    lacking: { type: 'money' },
    invalid: { type: 'money', amount: { passwordHash: 'x' } },
    tag: { type: 'other', amount: 1 },
    kind: Orders.decode({ type: 'draft' }),
  };

  @Controller()
  @UseInterceptors(nest.StandardSchemaSerializerInterceptor)
  @SerializeOptions({ schema: Gifts })
  class Routes {
    @Get('cases/:name') one(@Param('name') name: string) {
      return cases[name]?.[0] ?? strangers[name];
    }
    @Get('staff') @SerializeOptions({ groups: ['staff'] }) staff() {
      return money;
    }
    @Get('tip') @SerializeOptions({ schema: codec(Tip) }) tip() {
      return Object.assign(new Tip(), { amount: 500, cost: 1, other: 2 });
    }
    @Get('tip-row') @SerializeOptions({ schema: codec(Tip) }) tipRow() {
      return { amount: 500, rate: 200, other: 2 };
    }
    @Get('zod') @SerializeOptions({ schema: z.object({ amount: z.number() }) }) zod() {
      return money;
    }
  }

  it('the serializer encodes with a handle, and lets out only what the kind declares and shows', async () => {
    const { http } = await start({ imports: imports(), controllers: [Routes] });
    for (const [name, [, expected]] of Object.entries(cases))
      expect([name, (await http.get(`/cases/${name}`)).body]).toEqual([name, expected]);
    for (const name of Object.keys(strangers)) await http.get(`/cases/${name}`).expect(500);
    await http.get('/staff').expect(200, { ...sent, margin: 4 });
    await http.get('/tip').expect(200, { amount: 500 });
    await http.get('/tip-row').expect(200, { amount: 500, rate: 200 });
    await http.get('/zod').expect(200, { amount: 500 });
  });

  it('the serializer sends the held fields of a row that input may not set', async () => {
    class Wallet {
      @Exclude({ toClassOnly: true }) @Holds(() => BigInt) balance!: bigint;
      @Exclude() @Holds(() => Secret) key!: Secret;
    }
    @Controller()
    @UseInterceptors(nest.StandardSchemaSerializerInterceptor)
    class Wallets {
      @Get() @SerializeOptions({ schema: codec(Wallet) }) one() {
        return { balance: 5n };
      }
    }
    const { http } = await start({ imports: imports(), controllers: [Wallets] });
    await http.get('/').expect(200, { balance: '5' });
  });

  it("a handle may be the serializer's default", async () => {
    @Controller()
    class Plain {
      @Get() one() {
        return money;
      }
    }
    const serializer = new nest.StandardSchemaSerializerInterceptor(new Reflector(), { schema: Gifts });
    const { http } = await start({ imports: imports(), controllers: [Plain] }, (app) =>
      app.useGlobalInterceptors(serializer),
    );
    await http.get('/').expect(200, sent);
  });
}

function describeDocuments(): void {
  it('Swagger shows it on bodies, queries and responses, with one schema for each class', async () => {
    @Controller()
    @SerializeOptions({ schema: Gifts })
    class Routes {
      @Post() give(@Body({ schema: Gifts }) _gift: Money) {}
      @Get() find(@Query({ schema: Gifts }) _gift: Money): Gift[] {
        return [];
      }
      @Get('named') @ApiOkResponse({ isArray: true }) async named(@Query('like', { schema: Gifts }) _like: Gift) {}
      @Get('own') @ApiOkResponse({ standardSchema: Orders }) own() {}
      @Get('count') count(): number {
        return 0;
      }
    }
    const { paths, schemas } = await documentOf({ imports: imports(), controllers: [Routes] });
    const list = { type: 'array', items: ref('GiftOutput') };
    expect([paths['/'].post.requestBody, paths['/'].post.responses[201]].map(json)).toEqual([ref('Gift'), list.items]);
    expect(['/', '/named', '/own'].map((path) => json(paths[path].get.responses[200]))).toEqual([
      list,
      list,
      ref('Order'),
    ]);
    expect(paths['/count'].get.responses[200].content).toBeUndefined();
    expect(paths['/'].get.parameters.map(({ name }: any) => name)).toEqual([
      'type',
      'amount',
      'weeks',
      'card',
      'code',
      'shop',
    ]);
    expect(paths['/named'].get.parameters).toMatchObject([{ name: 'like', style: 'deepObject', schema: ref('Gift') }]);
    expect(Object.keys(schemas).filter((name) => /\d/.test(name))).toEqual([]);
    expect(schemas.Money.properties.amount.description).toBe('In euros');
  });
}

if (nestMajor >= 12) {
  describe('a handle as the schema of a route', () => {
    describeRequests();
    describeResponses();
    describeDocuments();
  });
} else {
  it('an older Nest, which has no schemas, starts all the same', async () => {
    expect(nest.StandardSchemaValidationPipe).toBeUndefined();
    await (await start({ imports: imports() })).http.get('/').expect(404);
  });
}
