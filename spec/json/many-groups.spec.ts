import { Expose, instanceToPlain, plainToInstance, Transform, Type } from 'class-transformer';
import { IsInt, IsString, Min, ValidateNested, ValidatePromise, validateSync } from 'class-validator';
import fc from 'fast-check';
import { codec, Holds, Kind, seal, Variant } from 'sealed-kinds';
import { KindPipe } from 'sealed-kinds/nest';
import { Source } from '../../lib/support';
import { faults } from './support';

const ROLES = Array.from({ length: 13 }, (_, at) => `role${at}`);
const rolesOf = (user: number): string[] => ROLES.filter((_, bit) => user & (1 << bit));

/** A class with one field for each role, and a value that has them all. */
function defineRecord(roles: readonly string[]) {
  class Row {
    @IsString({ always: true }) @Transform(({ value }) => value) id!: string;
  }
  for (const role of roles) {
    IsInt({ groups: [role] })(Row.prototype, role);
    Expose({ groups: [role] })(Row.prototype, role);
  }
  const input = { id: 'a', ...Object.fromEntries(roles.map((role) => [role, 1])) };
  return { Row, Rows: codec(Row), input, value: Object.assign(new Row(), input) };
}

type Call = (record: ReturnType<typeof defineRecord>, groups: string[]) => unknown;

const CALLS: [string, Call][] = [
  ['decode', ({ Rows, input }, groups) => Rows.decode(input, { groups })],
  ['encode', ({ Rows, value }, groups) => Rows.encode(value, { groups })],
  ['stringify', ({ Rows, value }, groups) => JSON.parse(Rows.stringify(value, { groups }))],
];

afterEach(() => jest.restoreAllMocks());

describe('many lists of groups', () => {
  it.each(CALLS)('%s generates no code for other orders, repeats, or groups that no class names', (_, call) => {
    const record = defineRecord(['billing', 'audit']);
    call(record, ['billing', 'audit']);
    const compile = jest.spyOn(Source.prototype, 'compile');
    for (let user = 0; user < 600; user++) {
      const groups = ['audit', ...rolesOf(user), 'billing', `user${user}`, 'audit'];
      expect(call(record, user % 2 ? groups : groups.reverse())).toEqual(record.input);
    }
    expect(compile).not.toHaveBeenCalled();
  });

  it.each(CALLS)('%s generates code for only so many selections, and is right for all', (_, call) => {
    const record = defineRecord(ROLES);
    const compile = jest.spyOn(Source.prototype, 'compile');
    const wrong = Array.from({ length: 5000 }, (__, at) => rolesOf(at + 1)).filter(
      (groups) => String(Object.keys(call(record, groups) as object)) !== String(['id', ...groups]),
    );
    expect(wrong).toEqual([]);
    // `stringify` has printers, and writers for the selections without one.
    expect(compile.mock.calls.length).toBeLessThanOrEqual(2 * 256);
  });

  it('refuses a wrong field under each of many selections', () => {
    const { Rows, input } = defineRecord(ROLES);
    for (let user = 1; user < 600; user++) {
      const groups = rolesOf(user);
      const [first = ''] = groups;
      expect(faults(Rows.safeDecode({ ...input, [first]: 1.5 }, { groups }))).toEqual([`${first}:isInt`]);
    }
  });

  it('generates no code for a patch, a pipe or a held field under new lists', async () => {
    const { Row, input } = defineRecord(['billing']);
    class Folder {
      @Holds(() => Row) row!: object;
    }
    const Folders = codec(Folder);
    const read = async (groups: string[]): Promise<unknown[]> => [
      Folders.patch(new Folder(), { row: input }, { groups }),
      await new KindPipe({ groups, transform: true }).transform({ row: input }, { type: 'body', metatype: Folder }),
      plainToInstance(Folder, { row: input }, { groups }),
    ];
    const first = await read(['billing']);
    const compile = jest.spyOn(Source.prototype, 'compile');
    for (let user = 0; user < 300; user++) expect(await read(['billing', ...rolesOf(user)])).toEqual(first);
    expect(compile).not.toHaveBeenCalled();
  });

  it('tells no groups from groups that no class names', () => {
    class Note {
      @IsInt() count!: number;
    }
    const check = (groups: string[]) => faults(codec(Note).safeDecode({ count: 'x' }, { groups }));
    expect([check(['other']), check([]), check(['another'])]).toEqual([[], ['count:isInt'], []]);
  });

  it('shows each transform the list of its own call, also around a call inside it', () => {
    class Inner {
      @IsString({ always: true }) @Transform(({ options }) => options.groups?.join()) seen = '';
    }
    class Outer {
      @IsString({ always: true })
      @Transform(() => codec(Inner).decode({ seen: '' }, { groups: ['inner'] }).seen)
      first = '';
      @IsString({ always: true }) @Transform(({ options }) => options.groups?.join()) second = '';
    }
    for (const groups of [['a', 'b'], ['b', 'a', 'b'], ['c']]) {
      const expected = { first: 'inner', second: groups.join() };
      expect(codec(Outer).decode({ first: '', second: '' }, { groups })).toEqual(expected);
      expect(codec(Outer).encode(new Outer(), { groups })).toEqual(expected);
    }
  });

  it('follows a group that only a class names which is declared during a later call', () => {
    let late: (new () => object) | undefined;
    class Holder {
      @ValidateNested({ always: true })
      @Type((help) => (help?.object.part ? (late ??= defineRecord(['late']).Row) : Object))
      part?: object;
    }
    const Holders = codec(Holder);
    Holders.decode({}, { groups: ['late'] });
    const part = (groups: string[]) => Holders.decode({ part: { id: 'a', late: 1 } }, { groups }).part;
    expect([part(['late']), part(['other']), part(['late'])]).toEqual([
      { id: 'a', late: 1 },
      { id: 'a' },
      { id: 'a', late: 1 },
    ]);
  });

  it('validates a promised value under the groups of its own call', async () => {
    class Part {
      @Min(5, { groups: ['strict'] }) size = 1;
    }
    class Holder {
      @ValidatePromise({ always: true }) @ValidateNested({ always: true }) @Type(() => Part) part = Promise.resolve(
        new Part(),
      );
    }
    const results = await Promise.all(
      [['strict'], ['lax']].map((groups) => codec(Holder).safeDecodeAsync({}, { groups })),
    );
    expect(results.map(faults)).toEqual([['part.size:min'], []]);
  });

  it('keeps in a key that another variant shows only to a group, whichever list came first', () => {
    @Kind()
    abstract class Account {}
    @Variant(Account)
    class Open extends Account {
      @Expose({ groups: ['staff'] }) risk = 1;
    }
    @Variant(Account)
    class Closed extends Account {}
    const Accounts = seal(Account, { open: Open, closed: Closed });
    const stray = Object.assign(new Closed(), { risk: 1 });
    Accounts.stringify(new Closed(), { groups: ['staff'] });
    for (const group of ['staff', 'guest', 'staff']) {
      const expected = { type: 'closed', ...(group === 'staff' && { risk: 1 }) };
      expect(JSON.parse(Accounts.stringify(stray, { groups: [group] }))).toEqual(expected);
      expect(Accounts.encode(stray, { groups: [group] })).toEqual(expected);
    }
  });

  it('selects as class-validator and class-transformer do', () => {
    const list = (...names: string[]) => fc.array(fc.constantFrom(...names), { maxLength: 3 });
    const named = fc.option(list('a', 'b', 'c'), { nil: undefined });
    const field = fc.record({
      rule: named,
      always: fc.option(fc.boolean(), { nil: undefined }),
      mask: named,
      shown: named,
    });
    const calls = fc.array(list('a', 'b', 'c', 'x', 'y'), { minLength: 12, maxLength: 12 });
    fc.assert(
      fc.property(fc.array(field, { minLength: 1, maxLength: 4 }), calls, (fields, lists) => {
        const [Checked, Shown] = [class {}, class {}];
        for (const [at, { rule, always, mask, shown }] of fields.entries()) {
          Min(5, { groups: rule, always })(Checked.prototype, `f${at}`);
          Expose({ groups: shown })(Shown.prototype, `f${at}`);
          Transform(({ options }) => String(options.groups ?? ''), { groups: mask })(Shown.prototype, `f${at}`);
        }
        const data = Object.fromEntries(fields.map((_, at) => [`f${at}`, 1]));
        const [checked, shown] = [Object.assign(new Checked(), data), Object.assign(new Shown(), data)];
        for (const groups of lists) {
          const errors = validateSync(checked, { groups, forbidUnknownValues: false });
          expect(faults(codec(Checked).safeDecode(data, { groups }))).toEqual(errors.map((it) => `${it.property}:min`));
          expect(codec(Shown).encode(shown, { groups })).toEqual(instanceToPlain(shown, { groups }));
        }
      }),
      { seed: 28, numRuns: 60 },
    );
  });
});
