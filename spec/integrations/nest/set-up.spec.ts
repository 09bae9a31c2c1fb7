import { Body, Controller, Post, UsePipes, ValidationPipe } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { KindBody, KindModule } from 'sealed-kinds/nest';
import { Cart, Line, Order, Orders, seen, start } from './support';

const imports = [KindModule.forRoot()];
const stock = new ValidationPipe({ whitelist: true });

describe('a ValidationPipe beside KindModule.forRoot', () => {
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

  it('does so too on a controller, a route or a parameter', async () => {
    @Controller()
    @UsePipes(ValidationPipe)
    class Whole {
      @Post() create(@Body() _order: Order) {}
    }
    @Controller()
    class Route {
      @Post() @UsePipes(stock) create(@Body() _order: Order) {}
    }
    @Controller()
    class Parameter {
      @Post() create(@Body(stock) _order: Order) {}
    }
    for (const controller of [Whole, Route, Parameter]) {
      await expect(start({ imports, controllers: [controller] })).rejects.toMatchObject({ code: 'PIPE_CONFLICT' });
    }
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
