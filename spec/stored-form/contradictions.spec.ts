import { readFileSync } from 'node:fs';
import { Type } from 'class-transformer';
import { IsInt } from 'class-validator';
import { Holds } from 'sealed-kinds';
import { forbidCodeGeneration, kindOf } from '../json/support';
import { expectFault } from '../support/errors';
import { reloaded } from '../support/holding';
import { Grants, Quota } from './grants';

const rows: object[] = JSON.parse(readFileSync(`${__dirname}/fixtures/contradictions.json`, 'utf8'));

describe.each(['generated', 'interpreted'])('in %s code, a value that contradicts its decorators', (mode) => {
  let grants: typeof import('./grants');
  let allow: (() => void) | undefined;
  beforeAll(() => {
    if (mode === 'interpreted') allow = forbidCodeGeneration();
    jest.isolateModules(() => (grants = require('./grants')));
  });
  afterAll(() => allow?.());

  it('opens as the first release wrote it', () => {
    expect(rows.map(grants.Grants.fromStored)).toStrictEqual(grants.contradictions);
  });

  it('is written as the first release wrote it', () => {
    expect(grants.contradictions.map(grants.Grants.toStored)).toEqual(rows);
  });

  it('is refused by `validate`', () => {
    for (const row of rows) expectFault(() => grants.Grants.fromStored(row, { validate: true }), 'STORED_INVALID');
  });
});

it('leaves plain data plain where a @Type would choose a kind', () => {
  const quota = Object.assign(new Quota(), { chosen: { type: 'seats' } });
  expect(reloaded(Grants, quota)).toStrictEqual(quota);
  expect(Grants.fromStored({ type: 'quota', chosen: { id: 7 } })).toMatchObject({ chosen: { id: 7 } });
});

it('refuses a spread copy of a variant in place of a list of them', () => {
  const quota = Object.assign(new Quota(), { scopes: { type: 'read' } });
  expectFault(() => Grants.toStored(quota), 'STORE_NOT_RESTORABLE', 'not a variant of Scope');
});

describe('a field with @Holds', () => {
  class Plan {
    @Type(() => Number) @IsInt() limit!: number | 'all';
  }
  class Held {
    @Holds(() => Number, { optional: true }) limit?: number;
    @Holds(() => Plan, { as: 'array', optional: true }) plans?: Plan[];
  }
  const { Things, make } = kindOf(Held);

  it.each([{ limit: 'all' }, { plans: ['plan-7'] }, { plans: { limit: 1 } }])('refuses %j both ways', (fields) => {
    expectFault(() => Things.fromStored({ type: 'it', ...fields }), 'STORED_INVALID');
    expectFault(() => Things.toStored(make(fields)), 'STORE_NOT_RESTORABLE', 'is declared as');
  });

  it('leaves the fields of its class to their own decorators', () => {
    expect(Things.fromStored({ type: 'it', plans: [{ limit: 'all' }] }).plans[0].limit).toBe('all');
  });
});
