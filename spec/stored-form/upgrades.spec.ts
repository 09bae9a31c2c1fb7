import { Type } from 'class-transformer';
import { DecodeError, Kind, type KindOptions, OneOf, seal, Variant } from 'sealed-kinds';
import { tableOf } from '../../lib/registry';
import { holdsUpgradedKinds, openStored, retagsOf } from '../../lib/stored-form';
import { faults, Stroke } from '../json/support';
import { expectFault, thrownBy } from '../support/errors';

type Steps = NonNullable<KindOptions['upgrades']>;

function plans(upgrades: Steps, fallback = false) {
  @Kind({ upgrades })
  abstract class Plan {}
  @Variant(Plan, { aliases: ['live'] })
  class Active extends Plan {
    retries: number | undefined = 3;
    @Type(() => Stroke) stroke?: Stroke;
    @OneOf(() => Plan, { optional: true }) next?: Plan;
  }
  @Variant(Plan, { fallback })
  class Paused extends Plan {}
  return seal(Plan, { active: Active, paused: Paused }) as any;
}

const upgraded = (Plans: any, row: object) => Plans.toStored(Plans.fromStored(row));
const trace = (name: string) => (row: any) => ({ ...row, trail: (row.trail ?? '') + name });
const split = { retags: ['active'], run: (row: any) => (row.pausedAt ? { ...row, type: 'paused' } : row) };

describe('a step', () => {
  it('runs once on each value, from the version that it was stored in', () => {
    const Plans = plans([trace('a'), trace('b')]);
    const once = upgraded(Plans, { type: 'active', next: { type: 'paused', $version: 1 } });
    expect(once).toEqual({
      type: 'active',
      $version: 2,
      retries: 3,
      trail: 'ab',
      next: { type: 'paused', $version: 2, trail: 'b' },
    });
    expect(upgraded(Plans, once)).toEqual(once);
  });

  it('sees the current tag and opened plain data, and cannot change the row that was passed in', () => {
    const step = jest.fn((row) => (row.list.push(2), row));
    const row = {
      type: 'live',
      at: { $date: '1970-01-01T00:00:00.001Z' },
      $$id: { $map: [[1, { $set: [{ $bigint: '2' }] }]] },
      list: [1],
    };
    plans([step]).fromStored(row);
    expect(step.mock.calls).toStrictEqual([
      [{ type: 'active', at: new Date(1), $id: new Map([[1, new Set([2n])]]), list: [1, 2] }],
    ]);
    expect(row.list).toEqual([1]);
  });

  it('removes a key that it sets to undefined, at any depth, before the next step', () => {
    const rename = (row: any) => ({
      ...row,
      old: undefined,
      retries: undefined,
      stroke: { width: undefined },
      fresh: row.old,
    });
    const value = plans([rename, (row) => ({ ...row, keys: Object.keys(row) })]).fromStored({
      type: 'active',
      old: 1,
      retries: 9,
    });
    expect(value).toMatchObject({ fresh: 1, retries: 3, stroke: { width: 1 }, keys: ['type', 'stroke', 'fresh'] });
    expect(value).not.toHaveProperty('old');
  });

  it('leaves all that it does not touch as it was stored', () => {
    const row = {
      type: 'active',
      retries: { $undefined: true },
      stroke: { $object: { width: { $number: '-0' } } },
      sibling: { $variant: { type: 'paused', $version: 1 } },
      keys: { $$version: 1, $$$: 2, '$"\\u0000"': { $Buffer: 'aGk=' }, ['__proto__']: 3 },
    };
    const spread = (opened: any) => ({ ...opened, stroke: { ...opened.stroke } });
    expect(upgraded(plans([spread]), row)).toEqual({ ...row, $version: 1 });
  });

  it.each<[string, (inner: any) => unknown]>([
    ['moves', (inner) => inner],
    ['spreads', (inner) => ({ ...inner })],
    ['copies', structuredClone],
  ])('runs before those of a nested value, which keeps its version when the step %s it', (_, carry) => {
    const move = ({ inner, ...row }: any) => ({
      ...row,
      next: inner && { ...(carry(inner) as object), seen: inner.trail },
    });
    const { next } = plans([trace('a'), move, trace('c')]).fromStored({
      type: 'active',
      inner: { type: 'paused', $version: 2, trail: '>' },
    });
    expect(next).toMatchObject({ seen: '>', trail: '>c' });
  });

  it.each<[string, Steps[number], string]>([
    ['throws', (row) => row.missing.key, ':upgradeFailed'],
    ['gives an instance', (row) => ({ ...row, list: [new Stroke()] }), 'list.0:upgradeFailed'],
  ])('that %s is an issue at the path of its value', (_, step, issue) => {
    const error = thrownBy(() => plans([step]).fromStored({ type: 'active', $version: 1, next: { type: 'paused' } }));
    expect([error.code, faults({ ok: false, issues: error.issues })]).toEqual([
      'STORED_INVALID',
      [`next${issue.startsWith(':') ? '' : '.'}${issue}`],
    ]);
  });

  it.each<[any, string]>([
    [() => undefined, 'returned undefined'],
    [async (row: object) => row, 'Promise'],
    [() => ({}), 'a row without "type"'],
  ])('must return the row', (step, words) => {
    expectFault(
      () => plans([step]).fromStored({ type: 'active' }),
      'UPGRADE_WRONG_RESULT',
      'upgrades[0] of Plan',
      words,
    );
  });
});

describe('a change of tag', () => {
  it('is made by a step that lists the old tag, which runs on no other', () => {
    const run = jest.fn(split.run);
    const Plans = plans([{ ...split, run }]);
    const rows = [{ type: 'live', pausedAt: 1 }, { type: 'active' }, { type: 'paused' }];
    expect(rows.map(Plans.fromStored).map(Plans.tagOf)).toEqual(['paused', 'active', 'paused']);
    expect(run).toHaveBeenCalledTimes(2);
  });

  it('is refused from any other step', () => {
    const open = () => plans([split.run]).fromStored({ type: 'active', pausedAt: 1 });
    expectFault(open, 'UPGRADE_CHANGED_TAG', '{ retags: ["active"], run }');
  });

  it('revives a variant that is gone, through the steps before it too', () => {
    const Plans = plans([trace('a'), { retags: ['trial'], run: (row) => ({ ...row, type: 'active' }) }]);
    expect(upgraded(Plans, { type: 'trial' })).toMatchObject({ type: 'active', trail: 'a' });
  });

  it('that makes a known tag unknown gives the fallback too, and not the old variant without its steps', () => {
    const Plans = plans([{ retags: ['active'], run: (row) => ({ ...row, type: 'gone' }) }], true);
    const row = { type: 'active', trail: 'x' };
    expect(Plans.tagOf(Plans.fromStored(row))).toBe(Plans.tagOf(Plans.fromStored({ type: 'gift' })));
    expect(upgraded(Plans, row)).toEqual(row);
  });

  it('that leaves the tag unknown gives the fallback, which is written back unchanged', () => {
    const steps = [trace('a'), trace('b'), { retags: ['trial'], run: trace('c') }];
    for (const row of [{ type: 'trial', $version: 1 }, { type: 'gift' }]) {
      expect(upgraded(plans(steps, true), row)).toEqual(row);
      expect(thrownBy(() => plans(steps).fromStored(row)).issues).toMatchObject([{ code: 'unknownTag' }]);
    }
  });
});

describe('a version', () => {
  it.each([
    [[], { type: 'active', $version: 1 }],
    [[trace('a')], { type: 'gift', $version: 2 }],
    [[trace('a')], { type: 'active', next: { type: 'active', $version: 2 } }],
  ])('that is newer is refused with a code of its own', (steps, row) => {
    const error = thrownBy(() => plans(steps, true).fromStored(row));
    expect([error instanceof DecodeError, error.code]).toEqual([true, 'STORED_TOO_NEW']);
  });

  it.each(['1', -1, 0.5, null])('of %j is malformed', ($version) => {
    expectFault(() => plans([trace('a')]).fromStored({ type: 'active', $version }), 'STORED_INVALID', '$version');
  });

  it('tells a store which rows are outdated, and which it cannot judge by their tag', () => {
    const table = tableOf(plans([trace('a'), split], true), 'test');
    const rows = [
      { type: 'active' },
      { type: 'active', $version: 2, next: { type: 'paused' } },
      { type: 'active', $version: 2 },
      { type: 'gift' },
    ];
    expect(rows.map((row) => openStored(table, row).isOutdated)).toEqual([true, true, false, false]);
    expect(retagsOf(table)).toEqual([{ tags: ['active', 'live'], below: 2 }]);
    expect([table, tableOf(plans([]), 'test')].map(holdsUpgradedKinds)).toEqual([true, false]);
  });
});

describe('an inner kind', () => {
  function family(outer: Steps, inner: Steps) {
    @Kind({ upgrades: outer })
    abstract class Plan {}
    @Kind({ upgrades: inner })
    @Variant(Plan)
    abstract class Live extends Plan {}
    @Variant(Live)
    class Active extends Live {}
    return { Plan, Live, Active };
  }

  it('shares the steps and the version of the kind around it', () => {
    const { Plan, Live, Active } = family([trace('a')], []);
    const [Lives, Plans] = [seal(Live, { active: Active }), seal(Plan, { active: Active })];
    expect(upgraded(Plans, upgraded(Lives, { type: 'active' }))).toEqual({ type: 'active', $version: 1, trail: 'a' });
  });

  it('may not have steps of its own, nor other tags', () => {
    const own = family([], [trace('a')]);
    for (const kind of [own.Plan, own.Live]) {
      expectFault(() => seal(kind, { active: own.Active }), 'UPGRADE_MISPLACED', 'Move its steps to @Kind on Plan');
    }
    const { Plan, Live, Active } = family([trace('a')], []);
    seal(Live, { active: Active });
    expectFault(() => seal(Plan, { running: Active }), 'UPGRADE_MISPLACED', '"running"', '"active"');
  });
});
