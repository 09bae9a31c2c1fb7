import { Body, Controller, Get, Patch, Post, Query, UsePipes, ValidationPipe } from '@nestjs/common';
import { Query as GraphQuery, Resolver } from '@nestjs/graphql';
import { PartialType } from '@nestjs/swagger';
import Ajv from 'ajv';
import { Holds, Kind, make, seal, Secret, Variant } from 'sealed-kinds';
import { KindArgs, unionOf } from 'sealed-kinds/graphql';
import { KindBody, KindModule, KindPatch, KindPipe, KindResponse, type MergePatch } from 'sealed-kinds/nest';
import * as v from 'valibot';
import { z } from 'zod';
import { itWithInputs, serve } from '../graphql/support';
import { Paid, start } from './support';
import { documentOf, ref } from './swagger-support';

const Cents = z.number('No number').transform((n) => n * 100);
const Coupon = v.pipeAsync(
  v.string(),
  v.transformAsync(async (code) => `${code}!`),
);
const Menu = z.object({
  label: z.string().nullable(),
  get items() {
    return z.array(Menu).optional();
  },
});

class Order {
  @Holds(() => Cents) cents!: number;
  @Holds(() => Coupon, { optional: true }) coupon?: string;
  @Holds(() => z.int().default(1)) count!: number;
}
class OrderChanges extends PartialType(Order) {}
class Search {
  @Holds(() => z.coerce.number().max(9), { as: 'array' }) pages!: number[];
}
class Envelope {
  @Holds(() => z.unknown()) body!: unknown;
}
class Site {
  @Holds(() => z.coerce.date(), { optional: true }) since?: Date;
  @Holds(() => z.string().optional()) motto?: string;
  @Holds(() => Menu) menu!: z.infer<typeof Menu>;
}

@Kind()
abstract class Call {}
@Variant(Call)
class Lookup extends Call {
  @Holds(() => z.union([z.string(), z.int()])) id!: string | number;
  @Holds(() => z.string().transform((text) => text.length)) size!: number;
  @Holds(() => z.tuple([z.number().positive(), z.string()]).optional()) near?: [number, string];
  @Holds(() => Menu, { optional: true }) menu?: z.infer<typeof Menu>;
}
const Calls = seal(Call, { lookup: Lookup });

@Controller()
class Shop {
  @Post() order(@Body() order: Order) {
    return { ...order };
  }
  @Post('changes') change(@Body() changes: OrderChanges) {
    return { ...changes };
  }
  @Post('twice') @UsePipes(new KindPipe({ whitelist: true }), new ValidationPipe({ transform: true })) twice(
    @Body() order: Order,
  ) {
    return { ...order };
  }
  @Get() search(@Query() search: Search) {
    return { ...search };
  }
}

it.each([
  ['ValidationPipe', () => new ValidationPipe({ transform: true, whitelist: true })],
  ['KindPipe', () => new KindPipe({ whitelist: true })],
  ['KindPipe with `compile`', () => new KindPipe({ whitelist: true, compile: true })],
])('%s gives a handler the outputs, converted once', async (_, pipe) => {
  const { http } = await start({ controllers: [Shop] }, (app) => app.useGlobalPipes(pipe()));
  for (const path of ['/', '/twice'])
    await http.post(path).send({ cents: 5, coupon: 'a', other: 1 }).expect(201, { cents: 500, coupon: 'a!', count: 1 });
  await http.post('/changes').send({ cents: 1 }).expect(201, { cents: 100 });
  await http.get('/?pages=1&pages=2').expect(200, { pages: [1, 2] });
  const messagesFor = async (body: object) => (await http.post('/').send(body).expect(400)).body.message;
  expect(await messagesFor({ cents: 'x' })).toEqual(['cents is not valid: No number']);
  expect(await messagesFor({ coupon: 1 })).toEqual([
    'cents is required',
    expect.stringMatching(/^coupon is not valid/),
  ]);
});

@Controller()
class Api {
  @Post() @KindResponse(Calls) call(@KindBody(Calls) call: Call) {
    return call;
  }
  @Get() envelope() {
    return make(Envelope, { body: { paid: [make(Paid, { cents: 1, card: '4242' })], key: new Secret('k') } });
  }
  @Post('site') site(@Body() _site: Site) {}
  @Patch() change(@KindPatch(Order) patch: MergePatch<Order>) {
    return patch.applyTo(make(Order, { cents: 500, count: 2 }));
  }
}
const application = { imports: [KindModule.forRoot()], controllers: [Api] };

it('reads and writes a variant, keeps hidden fields in, and patches a DTO', async () => {
  const { http } = await start(application);
  await http.post('/').send({ type: 'lookup', id: 1, size: 'ab' }).expect(201, { type: 'lookup', id: 1, size: 2 });
  await http.get('/').expect(200, { body: { paid: [{ type: 'paid', cents: 1 }] } });
  await http.patch('/').send({ coupon: 'a' }).expect(200, { cents: 500, count: 2, coupon: 'a!' });
  expect((await http.patch('/').send({ cents: 'x' }).expect(400)).body.message).toEqual([
    'cents is not valid: No number',
  ]);
});

it("puts the schemas' own JSON Schemas in Swagger's document", async () => {
  const { schemas } = await documentOf(application);
  expect(schemas.Site.required).toEqual(['menu']);
  expect(schemas.Site.properties.since).toEqual({ oneOf: [{}] });
  const ajv = new Ajv({ strict: false });
  const fits = (name: string, value: object) => ajv.validate({ ...ref(name), components: { schemas } }, value);
  const menus = [
    { label: null, items: [{ label: 'a' }] },
    { label: null, items: [{ label: 1 }] },
  ];
  const lookup = { type: 'lookup', id: 1, size: 'ab', near: [1, 'a'] };
  expect(menus.map((menu) => [fits('Lookup', { ...lookup, menu }), fits('Site', { menu })])).toEqual([
    [true, true],
    [false, false],
  ]);
  const sent = Calls.encode(Calls.decode(lookup)) as object;
  expect([fits('Lookup', { ...lookup, id: true }), fits('Lookup', sent), fits('CallOutput', sent)]).toEqual([
    false,
    false,
    true,
  ]);
});

itWithInputs('is JSON in GraphQL, whatever the type of the field', async () => {
  @Resolver()
  class Calling {
    @GraphQuery(() => unionOf(Calls)) echo(@KindArgs('call', Calls) call: Call) {
      return call;
    }
  }
  const { ask } = await serve([Calling]);
  const echo = (fields: string) => ask(`{ echo(call: { lookup: { ${fields} } }) { ... on Lookup { id size near } } }`);
  expect(await echo('id: 1, size: "ab", near: [1, "a"]')).toEqual({
    data: { echo: { id: 1, size: 2, near: [1, 'a'] } },
  });
  expect(await echo('id: 1, size: "ab"')).toEqual({ data: { echo: { id: 1, size: 2, near: null } } });
  expect((await echo('id: true, size: "ab"')).errors).toHaveLength(1);
});
