import 'reflect-metadata';
import { AfterMove, DefinitionError, Effects, OnMove } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { TestJobs } from 'sealed-kinds/testing';
import { tableOf } from '../../lib/registry';
import { EffectHandlers, providerOfInstance } from '../../lib/moves/effects/handlers';
import { Machine } from '../../lib/moves/machine';
import { thrownBy } from '../support/errors';
import { Lamps, On } from './lamps';
import { Active, Charging, Ended, Plans, Stage, Trial } from './plans';

const plans = tableOf(Plans, 'the test');
const handlersOf = (...effects: any[]) => new EffectHandlers(plans, effects.map(providerOfInstance));

describe('@Effects', () => {
  it.each([
    ['a state of another kind', { to: On }, 'On'],
    ['a state that has not loaded yet', { to: undefined }, 'import cycle'],
    ['a misspelt event', { event: 'cancle' }, 'Did you mean "cancel"?'],
    ['a misspelt option', { form: Trial }, 'Did you mean "from"?'],
    ['a move that the kind lacks', { from: Ended, to: Trial }, 'would never run'],
    ['a class in place of a selector', Trial, 'such as { to: Paid }'],
    ['an empty name', { name: '' }, 'not empty'],
  ])('refuses %s, and names the method', (_, selector: any, hint) => {
    const error = thrownBy(() => {
      @Effects(Plans)
      class Billing {
        @AfterMove(selector) charge() {}
      }
    });
    expect(error).toBeInstanceOf(DefinitionError);
    expect(error.message).toContain('Billing.charge()');
    expect(error.message).toContain(hint);
  });

  it.each([OnMove, AfterMove])('refuses a decorator without its parentheses (%#)', (decorator: any) => {
    expect(() => decorator({}, 'charge')).toThrow('lacks its parentheses');
  });

  it('names a handler by its class and its selector, and by its method only where those do not tell', () => {
    @Effects(Plans)
    class Billing {
      @AfterMove({ to: Stage.paying, from: Trial, event: 'charge' }) a() {}
      @AfterMove({ to: Active }) b() {}
      @AfterMove({ to: Active }) c() {}
      @AfterMove({ to: Active, name: 'welcome' }) d() {}
    }
    expect(handlersOf(new Billing()).afterMove.map(({ name }) => name)).toEqual([
      'Billing(from trial, on charge, to active|charging)',
      'Billing.b',
      'Billing.c',
      'welcome',
    ]);
  });

  it("gives a subclass its parent's handlers, with its own overrides and selectors", async () => {
    @Effects(Plans)
    class Billing {
      @OnMove({ to: Charging }) book() {
        return 'parent';
      }
      @OnMove({ to: Charging }) audit() {}
    }
    class Special extends Billing {
      override book() {
        return 'child';
      }
      @AfterMove({ to: Active }) override audit() {}
    }
    const { onMove, afterMove } = handlersOf(new Special());
    expect(await Promise.all(onMove.map((handler) => handler.call({} as any)))).toEqual(['child']);
    expect(afterMove).toMatchObject([{ name: 'Special(to active)' }]);
  });

  it("refuses what is not an instance of the kind's effects, and a class that is listed twice", () => {
    @Effects(Lamps)
    class Meter {}
    @Effects(Plans)
    class Billing {
      @AfterMove() charge() {}
    }
    expect(() => handlersOf(Billing)).toThrow('holds the class Billing. Give it instances');
    expect(() => handlersOf(new Meter())).toThrow('Meter handles the moves of Lamp, but this store holds Plan');
    expect(thrownBy(() => handlersOf(new Billing(), new Billing()))).toMatchObject({ code: 'EFFECT_NAME_TAKEN' });
  });
});

describe('options', () => {
  it.each([[{ job: new TestJobs() }], [{ jobs: TestJobs }], [{ effects: {} }], [{ name: '' }], [null]])(
    'of a store are checked (%#)',
    (options: any) => {
      expect(thrownBy(() => new Machine(plans, {} as any, options))).toMatchObject({ code: 'OPTION_INVALID' });
    },
  );

  it.each([
    [{ retrys: 1 }],
    [{ retries: -1 }],
    [{ concurrency: 0 }],
    [{ timeLimit: 2 ** 31 }],
    [{ schema: 'a; b' }],
    [{ work: 'no' }],
  ])('of PgBossJobs are checked: %j', (options: any) =>
    expect(thrownBy(() => new PgBossJobs(options))).toMatchObject({ code: 'OPTION_INVALID' }),
  );

  it('of a store on one connection cannot include PgBossJobs', () => {
    const source: any = { client: { connection: {} } };
    expect(thrownBy(() => new PgBossJobs().attach(source))).toMatchObject({ code: 'JOBS_NEED_POOL' });
  });

  it.each([-1, NaN, Infinity])('of the test clock exclude a step of %d', async (step) => {
    await expect(new TestJobs().advance(step)).rejects.toMatchObject({ code: 'OPTION_INVALID' });
  });
});
