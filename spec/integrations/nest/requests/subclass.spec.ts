import { Controller, Post, ValidationPipe } from '@nestjs/common';
import { KindBody, KindPipe } from 'sealed-kinds/nest';
import { Order, Orders, start } from '../support';

const namesOf = (pipe: object): string[] =>
  pipe === Object.prototype ? [] : [...Object.getOwnPropertyNames(pipe), ...namesOf(Object.getPrototypeOf(pipe))];

it('KindPipe takes no name from its subclasses but that of its one public method', () => {
  const stock = namesOf(new ValidationPipe());
  expect(namesOf(new KindPipe()).filter((name) => !stock.includes(name))).toEqual(['uncompiled']);
});

it('a subclass with members of its own keeps the options that it gave to super, also behind a proxy', async () => {
  class HousePipe extends KindPipe {
    readonly generated = true;
    constructor(protected readonly options: { label: string }) {
      super({ errorHttpStatusCode: 422, compile: true });
    }
    readerOf = () => undefined;
  }
  @Controller()
  class Routes {
    @Post() add(@KindBody(Orders, { whitelist: true }) _order: Order) {}
  }
  const pipe = new Proxy(new HousePipe({ label: 'house' }), {});
  const { http } = await start({ controllers: [Routes] }, (app) => app.useGlobalPipes(pipe));
  await http.post('/').send({ type: 'paid' }).expect(422);
});
