import { Body, Controller, Logger, ParseArrayPipe, Post, Scope, UsePipes, ValidationPipe } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import type { Of } from 'sealed-kinds';
import { KindBody, KindModule } from 'sealed-kinds/nest';
import { Line, Order, Orders, seen, start } from '../support';

afterEach(() => jest.restoreAllMocks());

it('warns of a ValidationPipe that a controller puts over a handler that it inherits', async () => {
  const warn = jest.spyOn(Logger.prototype, 'warn').mockImplementation();
  class Base {
    @Post('a') inherited(@Body() _order: Order) {}
    @Post('b') replaced(@Body() _order: Order) {}
  }
  @Controller('strict')
  @UsePipes(new ValidationPipe({ whitelist: true, transform: true }))
  class Strict extends Base {
    @Post('b') override replaced(@Body('note') _note: any) {}
  }
  @Controller('plain')
  class Plain extends Base {}
  await start({ imports: [KindModule.forRoot()], controllers: [Strict, Plain] });
  expect(warn.mock.calls).toEqual([[expect.stringContaining('would spoil the Order that Strict.inherited takes')]]);
});

describe('a @Body() that no pipe can check', () => {
  @Controller()
  class Loose {
    @Post('a') union(@Body() _order: Of<typeof Orders>) {}
    @Post('b') list(@Body() _orders: Order[]) {}
    @Post('c') kind(@Body() _order: Order) {}
    @Post('d') decoded(@KindBody(Orders) _order: Of<typeof Orders>) {}
    @Post('e') piped(@Body(new ParseArrayPipe({ items: Line })) _lines: Line[]) {}
    @Post('f') part(@Body('note') _note: string | null) {}
  }
  const serve = (uncheckedBodies?: any) =>
    start({ imports: [KindModule.forRoot({ uncheckedBodies })], controllers: [Loose] });
  const warnings = async (choice?: string) => {
    const warn = jest.spyOn(Logger.prototype, 'warn').mockImplementation();
    await serve(choice);
    return warn.mock.calls.map(([line]) => line).filter((line) => line.includes('@Body()'));
  };

  it('gets a warning with its route and the cure', async () => {
    expect(await warnings()).toEqual([
      expect.stringMatching(/Loose\.union is not checked.*@KindBody\(TheHandle\)/),
      expect.stringMatching(/Loose\.list is not checked.*as: 'array'/),
    ]);
  });

  it('can stop start-up, or pass in silence', async () => {
    expect(await warnings('off')).toEqual([]);
    await expect(serve('error')).rejects.toMatchObject({
      code: 'BODY_UNCHECKED',
      message: expect.stringContaining('Loose.list'),
    });
    expect(() => serve('quiet')).toThrow('uncheckedBodies');
  });
});

describe('a request-scoped ValidationPipe', () => {
  @Controller()
  class Routes {
    @Post('order') order(@Body() order: Order) {
      return seen(order);
    }
    @Post('line') line(@Body() line: Line) {
      return seen(line);
    }
  }
  const serve = (provider: object) =>
    start({
      imports: [KindModule.forRoot()],
      controllers: [Routes],
      providers: [{ provide: APP_PIPE, scope: Scope.REQUEST, ...provider } as never],
    });

  it('from a factory lends its options to the kinds that it would spoil', async () => {
    const options = { whitelist: true, forbidNonWhitelisted: true, transform: true };
    const { http } = await serve({ useFactory: () => new ValidationPipe(options) });
    await http.post('/order').send({ type: 'paid', cents: 5 }).expect(201, { class: 'Paid', type: 'paid', cents: 5 });
    await http.post('/order').send({ type: 'paid', cents: 5, x: 1 }).expect(400);
    await http.post('/line').send({ quantity: 1 }).expect(201, { class: 'Line', quantity: 1 });
  });

  it('that is given as a class stops start-up', async () => {
    await expect(serve({ useClass: ValidationPipe })).rejects.toMatchObject({ code: 'PIPE_CONFLICT' });
  });
});

describe("@KindBody beside the application's own ValidationPipe", () => {
  const answering = (errorHttpStatusCode: 409 | 422) => new ValidationPipe({ errorHttpStatusCode });
  @Controller()
  class Routes {
    @Post('global') global(@KindBody(Orders) _order: Order) {}
    @Post('near') @UsePipes(answering(409)) near(@KindBody(Orders) _order: Order) {}
    @Post('own') own(@KindBody(Orders, { errorHttpStatusCode: 406 }) _order: Order) {}
  }

  it.each([
    ['alone', [], [422, 409, 406]],
    ['with forRoot', [KindModule.forRoot()], [422, 422, 406]],
  ])("throws that pipe's exception, as nestjs-i18n needs: %s", async (_, imports, statuses) => {
    const { http } = await start({ imports, controllers: [Routes] }, (app) => app.useGlobalPipes(answering(422)));
    for (const [at, path] of ['global', 'near', 'own'].entries())
      await http.post(`/${path}`).send({}).expect(statuses[at]!);
  });
});
