import {
  type ArgumentsHost,
  Body,
  Catch,
  Controller,
  Get,
  HttpException,
  type MiddlewareConsumer,
  Module,
  Post,
  Scope,
  UseFilters,
} from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { DecodeError, Kind, KindError, seal, TransitionError, Variant } from 'sealed-kinds';
import { KindExceptionFilter, KindModule } from 'sealed-kinds/nest';
import { thrownBy } from '../../support/errors';
import { Order, Orders, start } from './support';

@Kind()
abstract class Login {}
@Variant(Login, { transitions: () => ({ renew: Password }) })
class Password extends Login {
  renew(): Password {
    return {} as Password;
  }
}
const Logins = seal(Login, { password: Password });

@Controller()
class Failures {
  @Post('decode') decode(@Body() body: unknown) {
    return Orders.decode(body);
  }
  @Post('stored') stored(@Body() body: unknown) {
    return Orders.fromStored(body);
  }
  @Post('refund') refund(@Body() order: Order) {
    return Orders.send(order, 'refund');
  }
  @Post('column') column(@Body() body: unknown) {
    const cause = thrownBy(() => Orders.fromStored(body));
    throw new DecodeError('COLUMN_UNREADABLE', 'The column cannot be read.', cause.issues, { cause });
  }
  @Post('missing') missing() {
    throw new KindError('ROW_NOT_FOUND', 'No row.');
  }
  @Post('renew') renew() {
    return Logins.send(new Password(), 'renew');
  }
}

describe('KindExceptionFilter', () => {
  const serve = async () => (await start({ imports: [KindModule.forRoot()], controllers: [Failures] })).http;

  it('answers a DecodeError with 400 and its issues', async () => {
    const message = 'quantity must be a positive number';
    await (
      await serve()
    )
      .post('/decode')
      .send({ type: 'draft', lines: [{ quantity: 0 }] })
      .expect(400, {
        statusCode: 400,
        error: 'Bad Request',
        message: [`lines.0.${message}`],
        code: 'DECODE_INVALID',
        issues: [{ path: ['lines', 0, 'quantity'], code: 'isPositive', message }],
      });
  });

  it('answers an event that the state lacks with 409 and the allowed ones', async () => {
    const { body } = await (await serve()).post('/refund').send({ type: 'draft' }).expect(409);
    expect(body).toEqual({
      statusCode: 409,
      error: 'Conflict',
      message: expect.stringContaining('does not allow "refund"'),
      code: 'TRANSITION_NOT_ALLOWED',
      kind: 'Order',
      state: 'draft',
      event: 'refund',
      allowed: ['pay', 'edit'],
    });
  });

  it('answers a row that is not there with 404', async () => {
    const body = { statusCode: 404, error: 'Not Found', message: 'No row.', code: 'ROW_NOT_FOUND' };
    await (await serve()).post('/missing').expect(404, body);
  });

  it("says nothing of a broken row or a broken method, which are the server's faults", async () => {
    const http = await serve();
    const internal = { statusCode: 500, message: 'Internal server error' };
    await http.post('/stored').send({ type: 'gone' }).expect(500, internal);
    await http.post('/column').send({ type: 'gone' }).expect(500, internal);
    await http.post('/renew').expect(500, internal);
    let deep: object = {};
    for (let depth = 0; depth < 600; depth++) deep = { deep };
    await http.post('/stored').send({ type: 'gone', deep }).expect(500, internal);
  });

  it("leaves those to the application's own filter", async () => {
    @Catch()
    class Everything {
      catch(error: { code: string }, host: ArgumentsHost) {
        host.switchToHttp().getResponse().status(503).send(error.code);
      }
    }
    @Controller()
    @UseFilters(Everything, new KindExceptionFilter())
    class Filtered extends Failures {}
    const { http } = await start({ controllers: [Filtered] });
    await http.post('/stored').send({ type: 'gone' }).expect(503, 'STORED_INVALID');
    await http.post('/decode').send({ type: 'gone' }).expect(400);
  });
});

describe('a catch-all filter', () => {
  const defineFilter = () => {
    @Catch()
    class Everything {
      catch(error: any, host: ArgumentsHost) {
        const status = error instanceof HttpException ? error.getStatus() : 500;
        const { code, allowed } = error;
        host
          .switchToHttp()
          .getResponse()
          .status(status)
          .send({ code, allowed, ours: error instanceof TransitionError });
      }
    }
    return Everything;
  };
  const imports = [KindModule.forRoot()];
  const ways = {
    useGlobalFilters: () =>
      start({ imports, controllers: [Failures] }, (app) => app.useGlobalFilters(new (defineFilter())())),
    'a request-scoped APP_FILTER': () =>
      start({
        imports,
        controllers: [Failures],
        providers: [{ provide: APP_FILTER, useClass: defineFilter(), scope: Scope.REQUEST }],
      }),
    '@UseFilters'() {
      @Controller()
      @UseFilters(defineFilter())
      class Filtered extends Failures {}
      return start({ imports, controllers: [Filtered] });
    },
  };

  it.each(Object.entries(ways))(
    "sees a client's fault with its status, and as the error it was: %s",
    async (_, serve) => {
      const { http } = await serve();
      const conflict = { code: 'TRANSITION_NOT_ALLOWED', allowed: ['pay', 'edit'], ours: true };
      await http.post('/refund').send({ type: 'draft' }).expect(409, conflict);
      await http.post('/stored').send({ type: 'gone' }).expect(500, { code: 'STORED_INVALID', ours: false });
    },
  );
});

it("answers a DecodeError in Fastify's middleware with 400", async () => {
  @Controller()
  class Routes {
    @Get() get() {}
  }
  @Module({ imports: [KindModule.forRoot()], controllers: [Routes] })
  class App {
    configure(consumer: MiddlewareConsumer) {
      consumer.apply(() => Orders.decode({ type: 'gone' })).forRoutes(Routes);
    }
  }
  const { http } = await start({ imports: [App] }, undefined, 'fastify');
  expect((await http.get('/').expect(400)).body).toMatchObject({ code: 'DECODE_INVALID' });
});
