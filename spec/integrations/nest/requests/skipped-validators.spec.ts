import { Body, Controller, Injectable, Logger, Post, Query, UsePipes, ValidationPipe } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { KindBody, KindModule, KindPipe } from 'sealed-kinds/nest';
import { Cart, Line, Order, Orders, start } from '../support';

const SKIP = { skipMissingProperties: true };
const unpaid = { type: 'paid' };

let warn: jest.SpyInstance;
beforeEach(() => void (warn = jest.spyOn(Logger.prototype, 'warn').mockImplementation()));
afterEach(() => jest.restoreAllMocks());
const warnings = (): string[] => warn.mock.calls.map(([line]) => line);

@Controller()
class Shop {
  @Post('kind') kind(@Body() _order: Order) {}
  @Post('handle') handle(@KindBody(Orders) _order: Order) {}
  @Post('cart') cart(@Body() _cart: Cart) {}
  @Post('query') query(@Query() _order: Order) {}
  @Post('line') line(@Body() _line: Line) {}
}

it.each<[string, Parameters<typeof start>[0], Parameters<typeof start>[1]?]>([
  ['forRoot', { imports: [KindModule.forRoot(SKIP)] }],
  ['APP_PIPE', { providers: [{ provide: APP_PIPE, useValue: new KindPipe(SKIP) }] }],
  ['useGlobalPipes', {}, (app) => app.useGlobalPipes(new KindPipe(SKIP))],
])('warns once, at start-up, of skipMissingProperties in %s', async (_, metadata, configure = undefined) => {
  const { http } = await start({ ...metadata, controllers: [Shop] }, configure);
  const expected = [expect.stringMatching(/Shop.kind, Shop.handle, Shop.cart, Shop.query may.*Properties: false/)];
  expect(warnings()).toEqual(expected);
  await http.post('/kind').send(unpaid).expect(201);
  await http.post('/handle').send(unpaid).expect(201);
  await http
    .post('/cart')
    .send({ orders: [unpaid] })
    .expect(201);
  expect(warnings()).toEqual(expected);
});

it.each([
  ['skipUndefinedProperties', unpaid],
  ['skipNullProperties', { ...unpaid, cents: null }],
])('warns of %s', async (option, body) => {
  const { http } = await start({ imports: [KindModule.forRoot({ [option]: true })], controllers: [Shop] });
  expect(warnings()).toEqual([expect.stringContaining(`{ ${option}: false }`)]);
  await http.post('/kind').send(body).expect(201);
});

it("finds a controller's, a handler's and a parameter's pipe, as an instance or a class", async () => {
  @Injectable()
  class Lenient extends KindPipe {
    constructor() {
      super(SKIP);
    }
  }
  class Base {
    @Post('a') inherited(@Body() _order: Order) {}
  }
  @Controller()
  @UsePipes(Lenient)
  class Outer extends Base {}
  @Controller()
  class Inner {
    @Post('b') @UsePipes(new KindPipe(SKIP)) handler(@Body() _cart: Cart) {}
    @Post('c') parameter(@Body(new KindPipe(SKIP)) _order: Order) {}
    @Post('d') decorator(@KindBody(Orders, SKIP) _order: Order) {}
    @Post('e') strict(@KindBody(Orders) _order: Order) {}
  }
  const { http } = await start({ controllers: [Outer, Inner] });
  const expected = [expect.stringContaining('of Inner.handler, Inner.parameter, Inner.decorator, Outer.inherited may')];
  expect(warnings()).toEqual(expected);
  for (const path of ['/a', '/c', '/d']) await http.post(path).send(unpaid).expect(201);
  expect(warnings()).toEqual(expected);
});

describe('says nothing', () => {
  it('without such an option', async () => {
    await start({ imports: [KindModule.forRoot({ skipMissingProperties: false })], controllers: [Shop] });
    expect(warnings()).toEqual([]);
  });

  it('where each route that takes a kind has the cure', async () => {
    @Controller()
    class Cured {
      @Post('handle') handle(@KindBody(Orders, { skipMissingProperties: false }) _order: Order) {}
      @Post('cart') cart(@Body(new KindPipe()) _cart: Cart) {}
      @Post('line') line(@Body() _line: Line) {}
    }
    const { http } = await start({ imports: [KindModule.forRoot(SKIP)], controllers: [Cured] });
    await http.post('/handle').send(unpaid).expect(400);
    await http
      .post('/cart')
      .send({ owner: 'Ada', orders: [unpaid] })
      .expect(400);
    await http.post('/line').send({}).expect(201);
    expect(warnings()).toEqual([]);
  });

  it('of a stock pipe, whose options do not reach a kind', async () => {
    @Controller()
    class Beside {
      @Post() handle(@KindBody(Orders) _order: Order) {}
    }
    const { http } = await start({ controllers: [Beside] }, (app) => app.useGlobalPipes(new ValidationPipe(SKIP)));
    await http.post('/').send(unpaid).expect(400);
    expect(warnings()).toEqual([]);
  });
});

it('warns with the first request where nothing of the package runs at start-up', async () => {
  @Controller()
  class Bare {
    @Post('kind') kind(@Body() _order: Order) {}
    @Post('cart') cart(@Body() _cart: Cart) {}
  }
  const { http } = await start({ controllers: [Bare] }, (app) => app.useGlobalPipes(new KindPipe(SKIP)));
  await http.post('/kind').send(unpaid).expect(201);
  await http.post('/cart').send({}).expect(201);
  expect(warnings()).toEqual([expect.stringContaining('Under skipMissingProperties')]);
});
