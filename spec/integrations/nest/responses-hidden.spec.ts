import { Readable } from 'node:stream';
import { CacheInterceptor, CacheModule, CACHE_MANAGER } from '@nestjs/cache-manager';
import {
  ClassSerializerInterceptor,
  ConflictException,
  Controller,
  ForbiddenException,
  Get,
  Res,
  Scope,
  SerializeOptions,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ClientProxyFactory, MessagePattern, RpcException, Transport } from '@nestjs/microservices';
import { Test } from '@nestjs/testing';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { firstValueFrom } from 'rxjs';
import { map } from 'rxjs/operators';
import { Holds, Kind, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { KindInterceptor, KindModule, KindResponse } from 'sealed-kinds/nest';
import { freePort, start } from './support';

class Credentials {
  @Expose({ name: 'user_name' }) user = 'ann';
  @Exclude() password = 'secret';
}
class Settings {
  @Type(() => Credentials) credentials = new Credentials();
}
@Kind()
abstract class Provider {}
@Variant(Provider, { config: Settings })
class Card extends Provider {
  config = new Settings();
  @Transform(({ value }) => `…${value.slice(-2)}`, { toPlainOnly: true }) number = '4242';
  @Holds(() => Secret) key = new Secret('secret');
  @Expose({ groups: ['staff'] }) note = 'n';
}
const Providers = seal(Provider, { card: Card });
const config = { credentials: { user_name: 'ann' } };
const card = { type: 'card', config, number: '…42' };
const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));

const refuse = {
  canActivate(): boolean {
    throw new ForbiddenException({ held: new Card() });
  },
};

@Controller()
class WaysOut {
  @Get('thrown') thrown() {
    throw new ConflictException({ held: [new Card()] });
  }
  @Get('guarded') @UseGuards(refuse) guarded() {}
  @Get('res') @SerializeOptions({ groups: ['staff'] }) res(@Res() response: any) {
    response.send({ held: new Card() });
  }
  @Get('config') config() {
    return new Card().config;
  }
  @Get('parts') parts() {
    const loaded: any = Providers.fromStored({ ...(Providers.toStored(new Card()) as object), old: 'secret' });
    return {
      parts: [loaded.config.credentials, loaded.key, new (class extends Credentials {})()],
      key: loaded.key,
      loaded,
    };
  }
  @Get('json') json() {
    return { toJSON: () => new Card().config };
  }
  @Get('stray') @KindResponse(Providers) stray() {
    return { ...viaJson(Providers.fromStored({ type: 'card', retired: 'secret' })), added: 1 };
  }
  @Get('numbers') async *numbers() {
    yield { number: 12345 };
  }
  @Get('lines') async *lines() {
    yield new Card();
  }
  @Get('objects') objects() {
    return Readable.from([{ held: new Card() }]);
  }
  @Get('raw') @KindResponse(Providers, { as: 'array' }) raw() {
    return viaJson([new Card(), { type: 'card', ...new Card() }, Providers.toStored(new Card())]);
  }
  @Get('envelope') @KindResponse(Card) envelope() {
    return viaJson({ items: [new Card()], total: 1 });
  }
  @Get('encoded') @KindResponse(Providers) encoded() {
    return [viaJson(Providers.encode(new Card())), Providers.encode(new Card(), { groups: ['staff'] })];
  }
  @Get('cached') @KindResponse(Providers) @UseInterceptors(CacheInterceptor) cached() {
    return new Card();
  }
}

it('keeps hidden fields out of exceptions, @Res(), parts of variants, streams and cached data', async () => {
  const { http, app } = await start({
    imports: [KindModule.forRoot(), CacheModule.register()],
    controllers: [WaysOut],
  });
  await http.get('/thrown').expect(409, { held: [card] });
  await http.get('/guarded').expect(403, { held: card });
  await http.get('/res').expect({ held: { ...card, note: 'n' } });
  await http.get('/config').expect(config);
  await http.get('/parts').expect({ parts: [config.credentials, config.credentials], loaded: card });
  await http.get('/json').expect(config);
  await http.get('/stray').expect({ config, number: '…42', added: 1 });
  await http.get('/raw').expect([{ config, number: '…42' }, card, card]);
  await http.get('/envelope').expect({ items: [{ config, number: '…42' }], total: 1 });
  await http.get('/encoded').expect([card, { ...card, note: 'n' }]);
  for (const _ of ['miss', 'hit']) await http.get('/cached').expect(card);
  await app.get<any>(CACHE_MANAGER).set('/cached', viaJson({ type: 'card', ...new Card() }));
  await http.get('/cached').expect(card);
  // Not every version of Nest sends what a stream yields.
  if (!(await (await fetch(`${await app.getUrl()}/numbers`)).text()).includes('12345')) return;
  for (const path of ['/lines', '/objects']) {
    const text = await (await fetch(`${await app.getUrl()}${path}`)).text();
    expect(text).toContain(JSON.stringify(card));
  }
});

it('encodes exceptions and @Res() under KindInterceptor alone', async () => {
  const { http } = await start({ imports: [CacheModule.register()], controllers: [WaysOut] }, (app) =>
    app.useGlobalInterceptors(new KindInterceptor()),
  );
  await http.get('/thrown').expect(409, { held: [card] });
  await http.get('/res').expect({ held: { ...card, note: 'n' } });
  for (const _ of ['miss', 'hit']) expect((await http.get('/cached')).body).toMatchObject({ config, number: '…42' });
});

it("keeps to a class's own toJSON where that was in charge, and takes hidden fields out of what it gives", async () => {
  class Fields {
    shown = 1;
    @Exclude() excluded = 'secret';
    omitted = 'secret';
    toJSON() {
      return { ...this, omitted: undefined };
    }
  }
  @Kind()
  abstract class Note extends Fields {}
  @Variant(Note, { config: Fields })
  class Memo extends Note {
    declare config: Fields;
  }
  seal(Note, { memo: Memo });
  @Controller({ scope: Scope.REQUEST })
  class Routes {
    @Get('sent') sent(@Res() response: any) {
      response.send(new Memo());
    }
    @Get('part') part() {
      return new Fields();
    }
    @Get('scoped') @SerializeOptions({ groups: ['staff'] }) scoped() {
      return new Card();
    }
  }
  const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] });
  for (const path of ['/sent', '/part']) await http.get(path).expect({ shown: 1 });
  await http.get('/scoped').expect({ ...card, note: 'n' });
});

it("encodes the variants in a message handler's exception", async () => {
  @Controller()
  class Messages {
    @MessagePattern('fail') fail() {
      throw new RpcException({ held: new Card() });
    }
  }
  const module = await Test.createTestingModule({ imports: [KindModule.forRoot()], controllers: [Messages] }).compile();
  const host = '127.0.0.1';
  const port = await freePort();
  const service = module.createNestMicroservice({
    transport: Transport.TCP,
    options: { host, port },
    logger: false,
  });
  await service.listen();
  const client = ClientProxyFactory.create({ transport: Transport.TCP, options: { host, port } });
  try {
    await expect(firstValueFrom(client.send('fail', {}))).rejects.toEqual({ held: card });
  } finally {
    await client.close();
    await service.close();
  }
});

describe("the serializer's options", () => {
  class Part {
    @Expose() size = 1;
    cost = 2;
  }
  class Fields {
    @Expose({ name: 'ID' }) id = 1;
    hash = 'h';
    _internal = 'i';
    @Expose({ groups: ['staff'] }) note = 'n';
    @Expose({ since: 2 }) modern = 'm';
    @Expose() @Transform(({ value }) => `${value}!`, { until: 2 }) text = 't';
    @Expose() part = new Part();
    @Expose() loose = { a: 1, _b: 2 };
  }
  @Kind()
  abstract class User extends Fields {}
  @Variant(User)
  class Member extends User {}
  const Users = seal(User, { member: Member });
  class View {
    @Expose() id!: number;
    @Exclude() hash!: string;
  }
  class Page {
    @Expose() dto = new Fields();
    @Expose() bare = new Member();
    @Expose() @OneOf(() => Users, { as: 'array' }) listed = [new Member()];
    @Expose() @Type(() => Member) typed = new Member();
    @Expose() @Type(() => View) viewed = new Member();
  }
  const cases = [
    { excludeExtraneousValues: true },
    { strategy: 'excludeAll' as const, groups: ['staff'] },
    { strategy: 'excludeAll' as const, excludeExtraneousValues: true, version: 1 },
    { version: 2, excludePrefixes: ['_'] },
  ];
  const adding = {
    intercept: (_: unknown, next: any) =>
      next.handle().pipe(map((data: any) => Object.assign(data, { added: new Credentials() }))),
  };
  @Controller()
  class Routes {
    @Get('added') @UseInterceptors(adding) added() {
      return new Member();
    }
    @Get('page') page() {
      return new Page();
    }
    @Get('one') one() {
      return new Member();
    }
  }

  it('hold for variants as for DTOs, wherever they stand', async () => {
    const options = {};
    const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] }, (app) =>
      app.useGlobalInterceptors(new ClassSerializerInterceptor(new Reflector(), options)),
    );
    expect((await http.get('/added')).body.added).toEqual(config.credentials);
    const seen = new Set<string>();
    for (const each of cases) {
      for (const key of Object.keys(options)) Reflect.deleteProperty(options, key);
      Object.assign(options, each);
      const { dto, bare, listed, typed, viewed } = (await http.get('/page')).body;
      const member = { type: 'member', ...dto };
      expect([bare, listed, typed, (await http.get('/one')).body]).toEqual([member, [member], member, member]);
      expect(viewed).not.toHaveProperty('hash');
      seen.add(JSON.stringify(dto));
    }
    expect(seen.size).toBe(cases.length);
  });
});

it("leaves the responses of an application without forRoot alone, though it shares another's controller", async () => {
  @Kind()
  abstract class Coin {}
  @Variant(Coin)
  class Penny extends Coin {}
  seal(Coin, { penny: Penny });
  @Controller()
  class Shared {
    @Get() one() {
      return [new Penny()];
    }
  }
  const serializing = (app: any) => app.useGlobalInterceptors(new ClassSerializerInterceptor(new Reflector()));
  const bodies = [];
  for (const imports of [[KindModule.forRoot()], [], [KindModule.forRoot()]])
    bodies.push((await (await start({ imports, controllers: [Shared] }, serializing)).http.get('/')).body);
  expect(bodies).toEqual([[{ type: 'penny' }], [{}], [{ type: 'penny' }]]);
});
