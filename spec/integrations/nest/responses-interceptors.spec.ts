import { Readable } from 'node:stream';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  Catch,
  ClassSerializerInterceptor,
  ConflictException,
  Controller,
  Get,
  HttpException,
  Injectable,
  SerializeOptions,
  Sse,
  UseFilters,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { of } from 'rxjs';
import { map } from 'rxjs/operators';
import { Holds, Kind, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { KindModule } from 'sealed-kinds/nest';
import { isOldestRun, Orders, Paid, start } from './support';

class User {
  @Expose({ name: 'first_name' }) firstName = 'Ann';
  @Exclude() password = 'secret';
  @Expose({ groups: ['staff'] }) mail = 'm';
  @Type(() => User) friend?: User;
  @OneOf(() => Orders, { optional: true }) order?: Paid;
  @Holds(() => Secret) key = new Secret('secret');
  greet() {
    return `Hello, ${this.firstName}`;
  }
}
@Kind()
abstract class Grant {}
@Variant(Grant)
class Given extends Grant {
  @Type(() => User) user = new User();
  @Expose() id = 1;
  @Exclude() token = 'secret';
}
const Grants = seal(Grant, { given: Given });
const user = { first_name: 'Ann' };
const given = { type: 'given', user, id: 1 };

class Name {
  @Expose() firstName!: string;
}
class Post {
  @Transform(({ value }) => value.greet()) author = new User();
}
class Page {
  readonly #total = 1;
  next = 'cursor';
  toJSON() {
    return { total: this.#total, next: this.next };
  }
  async *[Symbol.asyncIterator]() {}
}

const after = (change: (data: any) => unknown) => ({
  intercept: (_: unknown, next: any) => next.handle().pipe(map(change)),
});
function adding(added: object) {
  @Injectable()
  class Serializer extends ClassSerializerInterceptor {
    // Some versions of Nest do not let a subclass inherit `@Optional()`.
    constructor(reflector: Reflector) {
      super(reflector);
    }
    override serialize(response: any, options: any) {
      return super.serialize(response, { ...options, ...added });
    }
  }
  return Serializer;
}
@Catch(Error)
class Spreading {
  catch(error: any, host: any) {
    const response = host.switchToHttp().getResponse();
    response.status(error.getStatus?.() ?? 500).send({ ...error.getResponse?.(), at: 1 });
  }
}
@Catch(HttpException)
class SpreadingHttp extends Spreading {}
const refusing = {
  canActivate(): never {
    throw new ConflictException(new Given());
  },
};
const withPlainUser = () => Object.assign(new Given(), { user: { ...new User() } });
const byName = () => ({ members: new Map<string, unknown>(Object.entries({ a: new Given(), b: [new User()] })) });
const withFriend = () => Object.assign(new User(), { friend: new User() });
const rows = new Readable({ objectMode: true, read() {} });

@Controller()
class Routes {
  @Get('dto')
  @UseInterceptors(after((data) => plainToInstance(Name, data, { excludeExtraneousValues: true })))
  dto() {
    const looped = withFriend();
    looped.friend.friend = looped;
    return looped;
  }
  @Get('typed')
  @UseInterceptors(ClassSerializerInterceptor)
  @SerializeOptions({ type: Name, excludeExtraneousValues: true })
  typed() {
    return new User();
  }
  @Get('read') @UseInterceptors(after((data) => [data instanceof User, data.greet(), data.password])) read() {
    return new User();
  }
  @Get('post') @UseInterceptors(ClassSerializerInterceptor) post() {
    return new Post();
  }
  @Get('changed')
  @UseInterceptors(after((data) => (delete data.friend.firstName, Object.assign(data, { firstName: 'Bo' }))))
  changed() {
    return withFriend();
  }
  @Get('spread') @UseInterceptors(after((data) => ({ ...data }))) spread() {
    return withFriend();
  }
  @Get('cached') @UseInterceptors(CacheInterceptor) cached() {
    return Object.assign(withFriend(), { order: Object.assign(new Paid(), { cents: 1, card: 'secret' }) });
  }
  @Get('staff') @UseInterceptors(adding({ groups: ['staff'] })) staff() {
    return [new User(), new Given()];
  }
  @Get('strict') @UseInterceptors(adding({ excludeExtraneousValues: true })) strict() {
    return new Given();
  }
  @Get('assigned') @UseInterceptors(after((data) => Object.assign(data, { given: new Given() }))) assigned() {
    return {};
  }
  @Get('stray')
  @UseInterceptors(ClassSerializerInterceptor, after(() => Grants.fromStored({ type: 'given', id: 1, old: 'secret' })))
  stray() {}
  @Sse('events') @UseInterceptors(after(() => ({ data: new Given() }))) events() {
    return of({ data: 1 });
  }
  @Get('thrown') @UseFilters(Spreading) thrown() {
    throw new ConflictException(new Given());
  }
  @Get('refused') @UseGuards(refusing) @UseFilters(Spreading) refused() {}
  @Get('refused-http') @UseGuards(refusing) @UseFilters(SpreadingHttp) refusedHttp() {}
  @Get('added') @UseInterceptors(ClassSerializerInterceptor, after(withPlainUser)) added() {}
  @Get('answered') @UseInterceptors(ClassSerializerInterceptor, { intercept: () => of([new Given()]) }) answered() {}
  @Get('added-map') @UseInterceptors(ClassSerializerInterceptor, after(byName)) addedMap() {}
  @Get('map') @UseInterceptors(ClassSerializerInterceptor) map() {
    return byName();
  }
  @Get('invalid') @UseFilters(Spreading) invalid() {
    return Grants.decode({});
  }
  @Get('page') @UseInterceptors(after((page) => JSON.parse(JSON.stringify({ page })))) page() {
    return new Page();
  }
  @Get('rows') @UseInterceptors(after((stream) => ({ isSame: stream === rows }))) rows() {
    return rows;
  }
}

// cache-manager 5 would keep a deep copy, which is refused for having plain data in its @OneOf field.
const cacheOptions: object = isOldestRun ? { shouldCloneBeforeSet: false } : {};
const serve = () =>
  start({ imports: [KindModule.forRoot(), CacheModule.register(cacheOptions)], controllers: [Routes] });

it('gives interceptors and transforms an instance of a class that a variant also holds, and its streams', async () => {
  const { http } = await serve();
  for (const path of ['/dto', '/typed']) await http.get(path).expect({ firstName: 'Ann' });
  await http.get('/read').expect([true, 'Hello, Ann', 'secret']);
  await http.get('/post').expect({ author: 'Hello, Ann' });
  await http.get('/changed').expect({ first_name: 'Bo', friend: {} });
  await http.get('/spread').expect({ firstName: 'Ann', friend: user });
  for (const _ of ['miss', 'hit'])
    await http.get('/cached').expect({ ...user, friend: user, order: { type: 'paid', cents: 1 } });
  await http.get('/page').expect({ page: { total: 1, next: 'cursor' } });
  await http.get('/rows').expect({ isSame: true });
});

it("follows what an application's own serializer, interceptors and filters add", async () => {
  const { http } = await serve();
  const forStaff = { ...user, mail: 'm' };
  await http.get('/staff').expect([forStaff, { ...given, user: forStaff }]);
  await http.get('/strict').expect({ type: 'given', id: 1 });
  await http.get('/assigned').expect({ given });
  const { body } = await http.get('/stray').expect(200);
  expect(JSON.stringify(body)).not.toContain('secret');
  expect((await http.get('/events')).text).toContain(JSON.stringify(given));
  await http.get('/thrown').expect(409, { ...given, at: 1 });
  await http.get('/invalid').expect(400);
});

it('encodes what a guard throws before a filter spreads it', async () => {
  const { http } = await serve();
  for (const path of ['/refused', '/refused-http']) await http.get(path).expect(409, { ...given, at: 1 });
});

it('encodes a variant that an interceptor hands to the serializer, and the members of a Map', async () => {
  const { http } = await serve();
  await http.get('/added').expect(given);
  await http.get('/answered').expect([given]);
  for (const path of ['/map', '/added-map']) await http.get(path).expect({ members: { a: given, b: [user] } });
});
