import { Controller, Headers, Inject, Injectable, Module, Post, type Provider, Scope } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { AfterMove, Effects, Kind, type Move, OnMove, seal, Variant } from 'sealed-kinds';
import { KindModule, KindResolver } from 'sealed-kinds/nest';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { TestJobs } from 'sealed-kinds/testing';
import { KindStore } from 'sealed-kinds/typeorm';
import { DataSource } from 'typeorm';
import { eventually } from '../../samples/pull-requests/eventually';
import { useTables } from '../../moves/driver';
import { Lamps, Off } from '../../moves/lamps';
import { Charging, type Plan, Plans, Trial } from '../../moves/plans';
import { LampRow, PlanRow, typeOrmDriver } from '../typeorm/driver';
import { isOldestRun, start } from './support';

@Injectable()
class PlanStore extends KindStore<typeof Plans, PlanRow> {
  constructor(database: DataSource, jobs: PgBossJobs) {
    super(Plans, database.getRepository(PlanRow), 'state', { jobs, effects: [] });
  }
}

@Injectable()
class Gateway {
  readonly log: string[] = [];
  answer = async (): Promise<void> => {};
  onModuleDestroy() {
    this.log.push('closed');
  }
}

@Injectable()
@Effects(Plans)
class Billing {
  constructor(private readonly gateway: Gateway) {}
  @OnMove({ to: Charging }) book() {
    this.gateway.log.push('booked');
  }
  @AfterMove({ to: Charging }) async charge(move: Move<Plan, Charging>) {
    this.gateway.log.push('charging');
    await this.gateway.answer();
    await move.send('succeed');
    this.gateway.log.push('charged');
  }
}

/** Effects in a real Nest application, on a data source that has the entities of the store's suites. */
export function nestEffectsBehaviour(database: DataSource): void {
  describe('effects in Nest', () => {
    const { put, stored } = useTables(typeOrmDriver(database));
    beforeEach(() => put(1, Plans.toStored(new Trial())));
    const common = (jobs: object = new TestJobs()): Provider[] => [
      { provide: DataSource, useValue: database },
      { provide: PgBossJobs, useValue: jobs },
      Gateway,
    ];

    it('comes with forRoot, and answers a repeated key with the first result and a reused one with 409', async () => {
      @Controller()
      class PlansController {
        constructor(private readonly plans: PlanStore) {}
        @Post('charge') charge(@Headers('key') key: string) {
          return this.plans.as({ key }).send(1, 'charge', 500);
        }
        @Post('cancel') cancel(@Headers('key') key: string) {
          return this.plans.as({ key }).send(1, 'cancel');
        }
      }
      const jobs = new TestJobs();
      const providers = [...common(jobs), PlanStore, Billing, { provide: 'alias', useExisting: Billing }];
      const { app, http } = await start({ imports: [KindModule.forRoot()], controllers: [PlansController], providers });
      await http.post('/charge').set('key', 'a').expect(201, { type: 'charging', cents: 500 });
      await jobs.runDue();
      await http.post('/charge').set('key', 'a').expect(201, { type: 'charging', cents: 500 });
      await http.post('/cancel').set('key', 'a').expect(409);
      await http.post('/cancel').set('key', 'a'.repeat(300)).expect(400);
      expect([app.get(Gateway).log, (await stored(1)).type]).toEqual([['booked', 'charging', 'charged'], 'active']);
    });

    it("is ready for others' onModuleInit, and at shutdown ends the work in hand before their providers close", async () => {
      @Injectable()
      class Seed {
        constructor(private readonly plans: PlanStore) {}
        onModuleInit = () => this.plans.send(1, 'charge', 500);
      }
      const providers = [...common(new PgBossJobs({ schema: 'nest_jobs' })), PlanStore, Billing, Seed];
      let answer!: () => void;
      const { app, close } = await start({ imports: [KindModule.forEffects()], providers }, (app) => {
        app.get(Gateway).answer = () => new Promise((resolve) => (answer = resolve));
      });
      const { log } = app.get(Gateway);
      await eventually(() => expect(log).toContain('charging'));
      setTimeout(answer, 100);
      await close();
      expect(log).toEqual(['booked', 'charging', 'charged', 'closed']);
    });

    it('finds handlers in other modules, and builds a request-scoped one for each call', async () => {
      const instances = new Set<object>();
      @Injectable({ scope: Scope.REQUEST })
      @Effects(Plans)
      class Audit {
        constructor(@Inject('log') private readonly log: Set<object>) {}
        @AfterMove() note() {
          this.log.add(this);
        }
      }
      @Module({ providers: [Audit, { provide: 'log', useValue: instances }] })
      class AuditModule {}
      const jobs = new TestJobs();
      const { app } = await start({
        imports: [KindModule.forEffects(), AuditModule],
        providers: [...common(jobs), PlanStore],
      });
      await app.get(PlanStore).start(1);
      await app.get(PlanStore).send(1, 'cancel');
      await jobs.runDue();
      expect(instances.size).toBe(2);
    });

    it('stops a concrete that an effect resolved when that effect ends, also where it throws', async () => {
      const log: string[] = [];
      class Client {
        onModuleDestroy = () => void log.push('stopped');
      }
      @Kind()
      abstract class Account {}
      @Variant(Account, { concrete: Client })
      class Card extends Account {}
      const Accounts = seal(Account, { card: Card });
      @Injectable()
      @Effects(Plans)
      class Charges {
        constructor(private readonly resolver: KindResolver) {}
        @AfterMove({ to: Charging }) async charge() {
          await this.resolver.resolve(Accounts, new Card());
          if (log.push('used') === 1) throw new Error('The gateway is away.');
        }
      }
      const jobs = new TestJobs();
      const { app } = await start({
        imports: [KindModule.forEffects(), KindModule.forResolver()],
        providers: [...common(jobs), PlanStore, Charges],
      });
      await app.get(PlanStore).send(1, 'charge', 500);
      await expect(jobs.runDue()).rejects.toThrow('The gateway is away.');
      await jobs.runDue();
      expect(log).toEqual(['used', 'stopped', 'used', 'stopped']);
    });

    it("refuses a second store that would skip the application's effects, for as long as that runs", async () => {
      @Effects(Lamps)
      class Meter {
        @OnMove() read() {}
      }
      const lamps = () => new KindStore(Lamps, database.getRepository(LampRow), 'state');
      const { close } = await start({
        imports: [KindModule.forEffects()],
        providers: [Meter, { provide: 'lamps', useFactory: lamps }],
      });
      await put(1, Lamps.toStored(new Off()));
      await expect(lamps().send(1, 'switchOn')).rejects.toMatchObject({ code: 'EFFECTS_MISSING' });
      await close();
      expect(await lamps().send(1, 'switchOn')).toMatchObject({ type: 'on' });
    });

    describe('where start-up has not connected a store and its handlers', () => {
      @Effects(Lamps)
      class Meter {
        static reads = 0;
        @OnMove() read() {
          Meter.reads++;
        }
      }
      @Injectable({ scope: Scope.REQUEST })
      class ScopedMeter extends Meter {}
      const lampsWith = (options: object) => ({
        provide: 'lamps',
        useFactory: () => new KindStore(Lamps, database.getRepository(LampRow), 'state', options),
      });
      const lamps = lampsWith({});
      const effects = () => [KindModule.forEffects()];
      beforeEach(() => {
        Meter.reads = 0;
        return put(1, Lamps.toStored(new Off()));
      });

      async function storeAfterLoading(eager: object, lazy: object) {
        const { app } = await start(eager);
        const loaded = await app.get(LazyModuleLoader).load(() => ({ module: class Lazy {}, ...lazy }));
        return loaded.get('lamps', { strict: false });
      }

      it.each([
        ['the handler', { imports: effects(), providers: [lamps] }, { providers: [Meter] }],
        ['a scoped handler', { imports: effects(), providers: [lamps] }, { providers: [ScopedMeter] }],
        [
          "the handler's factory",
          { imports: effects(), providers: [lamps] },
          { providers: [{ provide: 'meter', useFactory: () => new Meter() }] },
        ],
        ['the store with its handler', { imports: effects() }, { providers: [lamps, Meter] }],
        // Nest 10.0 shows a lazy module no global provider.
        ...(isOldestRun ? [] : [['KindModule too', {}, { imports: effects(), providers: [lamps, Meter] }] as const]),
      ])('refuses a move, and writes nothing, once a lazy module has brought %s', async (_, eager, lazy) => {
        const store = await storeAfterLoading(eager, lazy);
        await expect(store.as({}).send(1, 'switchOn')).rejects.toMatchObject({
          code: 'EFFECTS_MISSING',
          message: expect.stringMatching(/Meter handles the moves of Lamp.*lazily loaded/),
        });
        expect((await stored(1)).type).toBe('off');
      });

      it.each([
        ['nothing of the kind', { imports: effects(), providers: [lamps, Meter] }, { providers: [Gateway] }, 1],
        ['a handler that is known', { imports: effects(), providers: [lamps, Meter] }, { providers: [Meter] }, 1],
        ['a store whose kind has no handler', { imports: effects() }, { providers: [lamps] }, 0],
        [
          'a store that was given its handler',
          { imports: effects() },
          { providers: [lampsWith({ effects: [new Meter()] }), Meter] },
          1,
        ],
      ])('goes on moving where a lazy module has brought %s', async (_, eager, lazy, reads) => {
        const store = await storeAfterLoading(eager, lazy);
        expect([(await store.send(1, 'switchOn')).type, Meter.reads]).toEqual(['on', reads]);
      });

      it('refuses a move until a testing module is initialised', async () => {
        const module = await Test.createTestingModule({ imports: effects(), providers: [lamps, Meter] }).compile();
        const send = () => module.get('lamps').send(1, 'switchOn');
        try {
          await expect(send()).rejects.toThrow(/Meter handles the moves of Lamp.*init\(\)/);
          await module.init();
          expect([(await send()).type, Meter.reads]).toEqual(['on', 1]);
        } finally {
          await module.close();
        }
      });
    });

    class Undeclared {
      @OnMove() book() {}
    }
    const jobless = () => new KindStore(Plans, database.getRepository(PlanRow), 'state');
    it.each([
      ['EFFECTS_WITHOUT_STORE', [Billing]],
      ['EFFECTS_UNDECLARED', [PlanStore, Undeclared]],
      ['JOBS_MISSING', [Billing, { provide: 'plans', useFactory: jobless }]],
    ])('stops start-up with %s where an effect would never run', async (code, providers) => {
      const module = await Test.createTestingModule({
        imports: [KindModule.forEffects()],
        providers: [...common(), ...providers],
      }).compile();
      await expect(module.init()).rejects.toMatchObject({ code });
    });
  });
}
