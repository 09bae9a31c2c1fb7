import { inspect } from 'node:util';
import { Body, Controller, Patch, UnprocessableEntityException, UsePipes } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { make } from 'sealed-kinds';
import { KindModule, KindPatch, KindPipe, type MergePatch } from 'sealed-kinds/nest';
import { Cart, type Order, Orders, Paid, seen, start } from './support';

const MERGE_PATCH = 'application/merge-patch+json';
const paid = make(Paid, { cents: 5, gift: true, card: '4242' });

@Controller()
class Shop {
  @Patch('order')
  async order(@KindPatch(Orders) patch: MergePatch<Order>) {
    return { logged: inspect(patch), order: seen(await patch.applyTo(paid)) };
  }

  @Patch('cart')
  async cart(@KindPatch(Cart) patch: MergePatch<Cart>) {
    return seen(await patch.applyTo(make(Cart, { owner: 'ada', orders: [] })));
  }

  @Patch('strict')
  @UsePipes(
    new KindPipe({
      whitelist: true,
      forbidNonWhitelisted: true,
      exceptionFactory: (errors) => new UnprocessableEntityException(errors.map(({ property }) => property)),
    }),
  )
  strict(@KindPatch(Paid) patch: MergePatch<Paid>) {
    return patch.applyTo(paid);
  }
}

const shop = () => start({ imports: [KindModule.forRoot()], controllers: [Shop] });

describe('@KindPatch', () => {
  it('applies a patch of either media type to a variant or a DTO', async () => {
    const { http } = await shop();
    for (const type of ['application/json', MERGE_PATCH, `${MERGE_PATCH}; charset=utf-8`]) {
      const { body } = await http.patch('/order').type(type).send('{"cents":777,"gift":null}').expect(200);
      expect(body.order).toEqual({ class: 'Paid', type: 'paid', cents: 777, card: '4242' });
      expect(body.logged).not.toContain('777');
    }
    await http
      .patch('/cart')
      .send({ owner: 'bo', isAdmin: true })
      .expect(200, { class: 'Cart', owner: 'bo', orders: [] });
  });

  it("answers a bad patch as the route's pipe would", async () => {
    const { http } = await shop();
    const { body } = await http.patch('/order').send({ cents: 0 }).expect(400);
    expect(body.message).toEqual(['cents must be a positive number']);
    await http
      .patch('/order')
      .send({ type: 'draft' })
      .expect(400, /only an event changes its state/);
    await http.patch('/order').type(MERGE_PATCH).send('{"cents":').expect(400);
    await http.patch('/order').type(MERGE_PATCH).send('[]').expect(400);
    expect((await http.patch('/strict').send({ other: 1 }).expect(422)).body.message).toEqual(['other']);
  });

  it('works without forRoot', async () => {
    const { http } = await start({ controllers: [Shop] });
    await http.patch('/order').send({ cents: 1 }).expect(200);
    await http.patch('/order').send({ cents: null }).expect(400);
  });

  it('leaves the media type alone in an application without such a route', async () => {
    @Controller()
    class Plain {
      @Patch() take(@Body('a') a: unknown) {
        return { a };
      }
    }
    const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Plain] });
    expect((await http.patch('/').type(MERGE_PATCH).send('{"a":1}')).body.a).toBeUndefined();
  });

  it('is described by Swagger as a body in which nothing is required', async () => {
    const { app } = await shop();
    const { paths, components }: any = SwaggerModule.createDocument(app, new DocumentBuilder().build());
    const { content } = paths['/strict'].patch.requestBody;
    expect(Object.keys(content)).toEqual(['application/json', MERGE_PATCH]);
    const schema = components.schemas[content[MERGE_PATCH].schema.$ref.split('/').pop()];
    expect([schema.required, schema.properties.gift.nullable]).toEqual([undefined, true]);
  });
});
