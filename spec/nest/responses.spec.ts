import {
  type ArgumentsHost,
  Body,
  Catch,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Injectable,
  Post,
  SerializeOptions,
  StreamableFile,
  UseFilters,
  UseInterceptors,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Exclude, Expose } from 'class-transformer';
import { of } from 'rxjs';
import { Case, DecodeError, Kind, KindError, Matcher, seal, Variant } from 'sealed-kinds';
import { KindExceptionFilter, KindInterceptor, KindModule, KindResponse } from 'sealed-kinds/nest';
import { thrownBy } from '../support/errors';
import { Cart, Draft, Order, Orders, Paid, start } from './support';

@Kind()
abstract class Login {}
@Variant(Login, { transitions: () => ({ renew: Password }) })
class Password extends Login {
  @Expose({ name: 'user_name' }) user = 'ann';
  @Exclude() hash = 'secret';
  @Expose({ groups: ['admin'] }) attempts = 3;
  renew(): Password {
    return {} as Password;
  }
}
const Logins = seal(Login, { password: Password });
const encoded = { type: 'password', user_name: 'ann' };

class Page {
  @Exclude() cursor = 'c';
  readonly items = [new Password()];
}

@Controller()
class Results {
  @Get('one') one() {
    return new Password();
  }
  @Get('deep') async deep() {
    return { at: new Date(0), groups: [[new Password()], null] };
  }
  @Get('stream') stream() {
    return of([new Password()]);
  }
  @Get('cart') cart() {
    return Object.assign(new Cart(), { orders: [Object.assign(new Paid(), { cents: 1, card: '4242' })] });
  }
  @Get('admin') @SerializeOptions({ groups: ['admin'] }) admin() {
    return new Password();
  }
  @Get('page') page() {
    return new Page();
  }
  @Get('inner') @UseInterceptors(ClassSerializerInterceptor) inner() {
    return new Page();
  }
  @Get('file') file() {
    return new StreamableFile(Buffer.from('abc'), { type: 'text/plain' });
  }
  @Get('text') text() {
    return 'abc';
  }
}

describe('a returned variant', () => {
  const serve = async () => (await start({ imports: [KindModule.forRoot()], controllers: [Results] })).http;

  it('goes out with its tag and without its excluded fields, at any depth', async () => {
    const http = await serve();
    await http.get('/one').expect(encoded);
    await http.get('/deep').expect({ at: '1970-01-01T00:00:00.000Z', groups: [[encoded], null] });
    await http.get('/stream').expect([encoded]);
    await http.get('/cart').expect({ orders: [{ type: 'paid', cents: 1 }] });
  });

  it('follows the groups of @SerializeOptions', async () => {
    await (await serve()).get('/admin').expect({ ...encoded, attempts: 3 });
  });

  it('leaves the DTO around it to ClassSerializerInterceptor', async () => {
    const http = await serve();
    await http.get('/page').expect({ cursor: 'c', items: [encoded] });
    await http.get('/inner').expect({ items: [encoded] });
  });

  it.each([
    ['ClassSerializerInterceptor', () => new ClassSerializerInterceptor(new Reflector())],
    ['a second KindInterceptor', () => new KindInterceptor()],
  ])('goes out the same under %s', async (_, interceptor) => {
    const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Results] }, (app) =>
      app.useGlobalInterceptors(interceptor()),
    );
    await http.get('/one').expect(encoded);
    await http.get('/cart').expect({ orders: [{ type: 'paid', cents: 1 }] });
  });

  it('needs only KindInterceptor', async () => {
    @Controller()
    @UseInterceptors(KindInterceptor)
    class Alone {
      @Get() one() {
        return new Password();
      }
    }
    await (await start({ controllers: [Alone] })).http.get('/').expect(encoded);
  });

  it('takes the layout of the kind in @KindResponse, where it belongs to two', async () => {
    @Kind({ layout: 'external' })
    abstract class Item {}
    @Kind()
    @Variant(Item)
    abstract class Shape extends Item {}
    @Variant(Shape)
    class Dot extends Shape {}
    const Items = seal(Item, { ...seal(Shape, { dot: Dot }).variants });
    @Controller()
    class Routes {
      @Get('outer') @KindResponse(Items, { as: 'array' }) outer() {
        return [new Dot()];
      }
      @Get('inner') inner() {
        return new Dot();
      }
    }
    const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] });
    await http.get('/outer').expect([{ dot: {} }]);
    await http.get('/inner').expect({ type: 'dot' });
  });

  it('does not disturb files and text', async () => {
    const http = await serve();
    await http.get('/file').expect('abc');
    await http.get('/text').expect('abc');
  });
});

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

it('a @Matcher class works as a provider', async () => {
  @Injectable()
  class Prices {
    readonly currency = 'EUR';
  }
  @Injectable()
  @Matcher(Orders)
  class Receipts {
    constructor(private readonly prices: Prices) {}
    @Case(Paid) paid(order: Paid) {
      return `${order.cents} ${this.prices.currency}`;
    }
    @Case(Draft) draft() {
      return 'nothing yet';
    }
  }
  @Controller()
  class Till {
    constructor(private readonly receipts: Receipts) {}
    @Post() print(@Body() order: Order) {
      return Orders.dispatch(this.receipts, order);
    }
  }
  const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Till], providers: [Prices, Receipts] });
  await http.post('/').send({ type: 'paid', cents: 5 }).expect('5 EUR');
});
