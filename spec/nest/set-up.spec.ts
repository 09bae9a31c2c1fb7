import { Body, Controller, Post, ValidationPipe } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { KindBody, KindModule } from 'sealed-kinds/nest';
import { Cart, Line, Order, Orders, seen, start } from './support';

const imports = [KindModule.forRoot()];
const stock = new ValidationPipe({ whitelist: true });

describe('a global ValidationPipe beside KindModule.forRoot', () => {
  @Controller()
  class Kinds {
    @Post() create(@Body() _order: Order) {}
  }
  @Controller()
  class Dtos {
    @Post() create(@Body() _cart: Cart) {}
  }

  it('stops start-up where it would strip a variant', async () => {
    await expect(start({ imports, controllers: [Kinds] }, (app) => app.useGlobalPipes(stock))).rejects.toMatchObject({
      code: 'PIPE_CONFLICT',
      message: expect.stringContaining('the Order that Kinds.create takes. Remove that pipe'),
    });
    const providers = [{ provide: APP_PIPE, useValue: stock }];
    await expect(start({ imports, controllers: [Dtos], providers })).rejects.toMatchObject({ code: 'PIPE_CONFLICT' });
  });

  it('is let be where it meets none', async () => {
    @Controller()
    class Routes {
      @Post('order') order(@KindBody(Orders) order: Order) {
        return seen(order);
      }
      @Post('line') line(@Body() _line: Line) {}
    }
    const { http } = await start({ imports, controllers: [Routes] }, (app) => app.useGlobalPipes(stock));
    await http.post('/order').send({ type: 'paid', cents: 5 }).expect(201, { class: 'Paid', type: 'paid', cents: 5 });
  });
});

it('refuses a bare KindModule, which would check nothing', async () => {
  await expect(start({ imports: [KindModule] })).rejects.toThrow('Import KindModule.forRoot()');
});
