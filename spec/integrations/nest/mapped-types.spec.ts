import { Body, Controller, Post } from '@nestjs/common';
import { DocumentBuilder, IntersectionType, OmitType, PartialType, PickType, SwaggerModule } from '@nestjs/swagger';
import { KindModule } from 'sealed-kinds/nest';
import { Cart, Line, seen, start } from './support';

class Patch extends PartialType(Cart) {}
class Strict extends PartialType(Cart, { skipNullProperties: false }) {}
class Picked extends PickType(Cart, ['orders'] as const) {}
class Omitted extends OmitType(Cart, ['owner'] as const) {}
class Joined extends IntersectionType(Picked, PartialType(Line)) {}

@Controller()
class Routes {
  @Post('patch') patch(@Body() { orders = [] }: Patch) {
    return seen(orders);
  }
  @Post('strict') strict(@Body() _cart: Strict) {}
  @Post('picked') picked(@Body() { orders }: Picked) {
    return seen(orders);
  }
  @Post('omitted') omitted(@Body() { orders }: Omitted) {
    return seen(orders);
  }
  @Post('joined') joined(@Body() { orders }: Joined) {
    return seen(orders);
  }
}

const serve = () =>
  start({ imports: [KindModule.forRoot({ whitelist: true, forbidNonWhitelisted: true })], controllers: [Routes] });
const paid = { type: 'paid', cents: 5 };

it.each(['patch', 'picked', 'omitted', 'joined'])(
  'decodes a @OneOf field that a mapped type copied: %s',
  async (path) => {
    const { http } = await serve();
    await http
      .post(`/${path}`)
      .send({ orders: [paid] })
      .expect(201, [{ class: 'Paid', ...paid }]);
    await http
      .post(`/${path}`)
      .send({ orders: [{ ...paid, stray: 1 }] })
      .expect(400);
    await http
      .post(`/${path}`)
      .send({})
      .expect(path === 'patch' ? 201 : 400);
  },
);

it('shows such a field to Swagger', async () => {
  const { schemas } = SwaggerModule.createDocument((await serve()).app, new DocumentBuilder().build())
    .components as any;
  const orders = { type: 'array', items: { $ref: '#/components/schemas/Order' } };
  expect(schemas.Picked).toMatchObject({ properties: { orders }, required: ['orders'] });
  expect(schemas.Patch.properties).toMatchObject({ orders });
  expect([schemas.Patch.required, schemas.Strict.required]).toEqual([undefined, undefined]);
});
