import { ApolloDriver } from '@nestjs/apollo';
import { Controller, Get, Inject, Injectable, type MiddlewareConsumer, Module, Scope } from '@nestjs/common';
import { APP_GUARD, ContextIdFactory, REQUEST } from '@nestjs/core';
import { Field, GraphQLModule, ObjectType, Query, ResolveField, Resolver } from '@nestjs/graphql';
import type { Class } from 'sealed-kinds';
import { KindModule, KindResolver } from 'sealed-kinds/nest';
import { binance, exchangesWith } from './exchanges';
import { start } from './support';

/** The scoped providers that each step of a request was given. */
let sessions: Record<string, Session>;
beforeEach(() => void (sessions = {}));

@Injectable({ scope: Scope.REQUEST })
class Session {
  constructor(@Inject(REQUEST) readonly request: any) {}
}
@Injectable({ scope: Scope.REQUEST, durable: true })
class TenantDatabase {
  constructor(@Inject(REQUEST) readonly payload: unknown) {}
}
@Injectable({ scope: Scope.REQUEST })
class Repository {
  constructor(
    readonly database: TenantDatabase,
    readonly session: Session,
  ) {}
}
const scoped = [Session, TenantDatabase, Repository];
@Module({ providers: scoped, exports: scoped })
class ScopedModule {}

@Injectable()
class UsesSession {
  constructor(readonly session: Session) {}
}
@Injectable()
class UsesRepository {
  constructor(readonly repository: Repository) {}
}

@Injectable()
class Concretes {
  constructor(private readonly resolver: KindResolver) {}
  resolve<T>(concrete: Class<T>): Promise<T> {
    const kind = exchangesWith(concrete);
    return this.resolver.resolve(kind, kind.decode(binance('k1')));
  }
  async note(step: string) {
    sessions[step] = (await this.resolve(UsesSession)).session;
    return true;
  }
}

const imports = [ScopedModule, KindModule.forResolver({ imports: [ScopedModule] })];
const guard = {
  provide: APP_GUARD,
  inject: [Concretes],
  useFactory: (concretes: Concretes) => ({ canActivate: () => concretes.note('guard') }),
};

it("middleware, guards and the handler all get the controller's scoped providers", async () => {
  @Controller()
  class Routes {
    constructor(
      private readonly concretes: Concretes,
      session: Session,
    ) {
      sessions.controller = session;
    }
    @Get(['plain', 'early']) get() {
      return this.concretes.note('handler');
    }
  }
  @Module({ imports, controllers: [Routes], providers: [Concretes, guard] })
  class App {
    constructor(private readonly concretes: Concretes) {}
    configure(consumer: MiddlewareConsumer) {
      const note = (_: unknown, __: unknown, next: () => void) => this.concretes.note('middleware').then(() => next());
      consumer.apply(note).forRoutes('early');
    }
  }
  const { http } = await start({ imports: [App] });
  const perRequest = [];
  for (const [path, steps] of Object.entries({ plain: 3, early: 4 })) {
    await http.get(`/${path}`).expect(200);
    expect(Object.keys(sessions)).toHaveLength(steps);
    perRequest.push(...new Set(Object.values(sessions)));
  }
  expect(perRequest.map(({ request }) => request.originalUrl)).toEqual(['/plain', '/early']);
});

describe('under a strategy for tenants', () => {
  afterEach(() => ContextIdFactory.apply(undefined as never));

  it("a durable provider gets its tenant's payload, and any other the request", async () => {
    const tenants = new Map(['a', 'b'].map((tenant) => [tenant, ContextIdFactory.create()]));
    ContextIdFactory.apply({
      attach: (contextId, { headers: { tenant } }: any) => ({
        resolve: ({ isTreeDurable }) => (isTreeDurable ? tenants.get(tenant)! : contextId),
        payload: { tenant },
      }),
    });
    const given: Repository[] = [];
    @Controller()
    class Routes {
      constructor(private readonly concretes: Concretes) {}
      @Get() async get() {
        given.push((await this.concretes.resolve(UsesRepository)).repository);
      }
    }
    const { http } = await start({ imports, controllers: [Routes], providers: [Concretes] });
    for (const tenant of ['a', 'b', 'a']) await http.get('/').set({ tenant }).expect(200);
    expect(given.map(({ database }) => Object.keys(database.payload as object))).toEqual(Array(3).fill(['tenant']));
    expect(given.map(({ database }) => database.payload)).toEqual([{ tenant: 'a' }, { tenant: 'b' }, { tenant: 'a' }]);
    expect(given[2]!.database).toBe(given[0]!.database);
    expect(given.map(({ session }) => session.request.headers.tenant)).toEqual(['a', 'b', 'a']);
  });
});

it("in GraphQL, guards, resolvers and field resolvers all get the operation's scoped providers", async () => {
  @ObjectType()
  class Shop {
    @Field() name!: string;
  }
  @Resolver(() => Shop)
  class Singleton {
    constructor(private readonly concretes: Concretes) {}
    @Query(() => Shop) async shop() {
      await this.concretes.note('query');
      return { name: 'shop' };
    }
    @ResolveField(() => Boolean) field() {
      return this.concretes.note('field');
    }
  }
  @Resolver(() => Shop)
  class PerRequest {
    constructor(
      private readonly concretes: Concretes,
      session: Session,
    ) {
      sessions.resolver = session;
    }
    @Query(() => Boolean) scoped() {
      return this.concretes.note('query');
    }
    @ResolveField(() => Boolean) scopedField() {
      return true;
    }
  }
  const graphql = GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true });
  const providers = [Concretes, guard, Singleton, PerRequest];
  // Apollo needs a further package for Fastify.
  const { http } = await start({ imports: [...imports, graphql], providers }, undefined, 'express');
  for (const [query, steps] of Object.entries({ '{ scoped }': 3, '{ shop { field scopedField } }': 4 })) {
    sessions = {};
    expect((await http.post('/graphql').send({ query })).body.errors).toBeUndefined();
    expect(Object.keys(sessions)).toHaveLength(steps);
    expect(new Set(Object.values(sessions)).size).toBe(1);
    expect(sessions.query!.request.req.body).toEqual({ query });
  }
});
