import {
  Body,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Injectable,
  Param,
  Post,
  SerializeOptions,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Exclude, Expose } from 'class-transformer';
import { of } from 'rxjs';
import { Case, Kind, Matcher, seal, Variant } from 'sealed-kinds';
import { KindInterceptor, KindModule, KindResponse } from 'sealed-kinds/nest';
import { Cart, Draft, Order, Orders, Paid, start } from './support';

@Kind()
abstract class Login {}
@Variant(Login)
class Password extends Login {
  @Expose({ name: 'user_name' }) user = 'ann';
  @Exclude() hash = 'secret';
  @Expose({ groups: ['admin'] }) attempts = 3;
}
seal(Login, { password: Password });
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

  it('goes out as JSON where it is a bare payload', async () => {
    @Kind({ layout: 'untagged' })
    abstract class Cell {}
    @Variant(Cell, { bare: true, payload: String })
    class Text extends Cell {
      readonly value = '<b>';
    }
    @Variant(Cell, { bare: true })
    class Empty extends Cell {}
    seal(Cell, { text: Text, empty: Empty });
    @Controller()
    class Cells {
      @Get(':name') cell(@Param('name') name: string) {
        return name === 'text' ? new Text() : name === 'empty' ? new Empty() : name;
      }
    }
    const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Cells] });
    expect((await http.get('/text').expect('Content-Type', /json/)).text).toBe('"<b>"');
    expect((await http.get('/empty').expect('Content-Type', /json/)).text).toBe('null');
    await http.get('/plain').expect('Content-Type', /text/).expect('plain');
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
