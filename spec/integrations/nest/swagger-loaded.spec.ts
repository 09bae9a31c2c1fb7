import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiProperty, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Holds, Kind, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { KindBody, KindModule, KindQuery, KindResponse } from 'sealed-kinds/nest';
import { Order, Orders, Paid, start } from './support';
import { json, ref } from './swagger-support';

it("takes in the plugin's records that are loaded after start-up, as under SWC", async () => {
  class Inner {
    @Holds(() => Secret) key!: Secret;
    @ApiProperty({ type: Order }) @OneOf(() => Orders, { nullable: true }) spare!: Order | null;
  }
  class Outer {
    inner!: Inner;
    last!: Order;
  }
  @Controller()
  class Routes {
    @Post() @KindResponse(Orders) add(@Body() _outer: Outer) {}
    @Get() list() {}
  }
  const models = {
    Inner: { key: { required: true, type: () => Secret, description: 'Opens it' } },
    Outer: { inner: { required: true, type: () => Inner }, last: { required: true, type: () => Order } },
    Paid: { cents: { required: true, type: () => Number, description: 'The amount' } },
  };
  const { app } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] });
  await SwaggerModule.loadPluginMetadata(async () => ({
    '@nestjs/swagger': {
      models: [[{ Inner, Outer, Paid }, models]],
      controllers: [[{ Routes }, { Routes: { add: {}, list: { type: [Order] } } }]],
    },
  }));
  const { paths, components } = JSON.parse(
    JSON.stringify(SwaggerModule.createDocument(app, new DocumentBuilder().build())),
  );

  expect(Object.keys(components.schemas).sort()).toEqual(['Draft', 'Inner', 'Line', 'Order', 'Outer', 'Paid']);
  expect(json(paths['/'].get.responses[200])).toEqual({ type: 'array', items: ref('Order') });
  expect(components.schemas).toMatchObject({
    Order: { oneOf: [ref('Draft'), ref('Paid')] },
    Outer: { properties: { last: ref('Order') } },
    Inner: { properties: { key: { type: 'string', writeOnly: true, description: 'Opens it' } } },
    Paid: { properties: { cents: { type: 'integer', description: 'The amount' } } },
  });
  expect(Object.keys(components.schemas.Inner.properties.spare)).toEqual(['anyOf']);
});

it.each([KindBody, KindQuery])('a mistake in the kind of %p stops start-up, with no document', async (Decorator) => {
  @Kind()
  abstract class Faulty {}
  @Variant(Faulty)
  class Only extends Faulty {
    @OneOf(() => undefined as never) other!: object;
  }
  @Controller()
  class Routes {
    @Post() add(@Decorator(seal(Faulty, { only: Only })) _faulty: Faulty) {}
  }
  await expect(start({ imports: [KindModule.forRoot()], controllers: [Routes] })).rejects.toMatchObject({
    code: 'IMPORT_CYCLE',
  });
});
