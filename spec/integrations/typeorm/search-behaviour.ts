import { IsVariant, KindColumn, KindStore } from 'sealed-kinds/typeorm';
import { type DataSource, Entity, Equal, In, JsonContains, Not, Or, PrimaryGeneratedColumn } from 'typeorm';
import { type Lamp, Lamps, Off, On } from '../../moves/lamps';
import { Cancelled, Due, InvoiceRow, Invoices, Lease, Paid } from './invoices';

@Entity()
export class Room {
  @PrimaryGeneratedColumn() id!: number;
  @KindColumn(() => Lamps, { nullable: true }) main!: Lamp | null;
  @KindColumn(() => Lamps, { as: 'array', nullable: true }) spots!: Lamp[] | null;
  @KindColumn(() => Lamps, { as: 'record', nullable: true }) byName!: Record<string, Lamp> | null;
}

/** TypeORM's own operators, old rows, and columns of many variants. The tables are empty before each test. */
export function searchBehaviour(database: () => DataSource): void {
  const rooms = () => database().getRepository(Room);
  const putRoom = (column: string, stored: unknown) =>
    database().query(`INSERT INTO room ("${column}") VALUES ($1)`, [JSON.stringify(stored)]);

  describe("TypeORM's operators", () => {
    const rows = () => database().getRepository(InvoiceRow);
    const count = (state: any) => rows().countBy({ state });
    beforeEach(() =>
      rows().insert([new Due(), Object.assign(new Paid(), { cents: 5 }), new Cancelled()].map((state) => ({ state }))),
    );

    it.each([
      ['JsonContains of a part', () => JsonContains({ cents: 5 }), 1],
      ['JsonContains of a date', () => JsonContains({ at: new Paid().at }), 1],
      ['JsonContains of a variant', () => JsonContains(new Cancelled() as any), 1],
      ['Not of JsonContains', () => Not(JsonContains({ cents: 5 })), 2],
      ['Not of a variant', () => Not(new Due()), 2],
      ['In', () => In([new Due(), new Cancelled()]), 2],
      ['Or', () => Or<any>(Equal(new Due()), JsonContains({ cents: 5 })), 2],
    ])('takes %s, and takes it again, on any column', async (_, make, expected) => {
      const operator = make();
      expect([await count(operator), await count(operator)]).toEqual([expected, expected]);
      expect(await database().manager.countBy(Lease, { deposit: operator })).toBe(0);
    });
  });

  describe('IsVariant on old rows', () => {
    const count = (main: any) => rooms().countBy({ main });

    it('finds those whose tag no step changes', async () => {
      await putRoom('main', { type: 'off' });
      await rooms().insert([{ main: new Off() }, { main: new On() }, { main: null }]);
      expect([await count(IsVariant(Lamps, Off)), await count(Not(IsVariant(Lamps, Off)))]).toEqual([2, 1]);
    });

    it.each([[{ type: 'on', level: 0 }], [{ type: 'on', watts: 0, $version: 1 }]])(
      'fails while %j may turn out to be another variant, and is right once it is upgraded',
      async (old) => {
        await putRoom('main', old);
        for (const search of [IsVariant(Lamps, Off), IsVariant(Lamps, On), Not(IsVariant(Lamps, Off))]) {
          await expect(count(search)).rejects.toThrow(/SEARCH_NEEDS_UPGRADE.*Run upgradeRows\(\)/);
        }
        await new KindStore(Lamps, rooms(), 'main').upgradeRows();
        expect([await count(IsVariant(Lamps, Off)), await count(IsVariant(Lamps, On))]).toEqual([1, 0]);
      },
    );

    it('still uses the index on the tag', async () => {
      await database().query(`CREATE INDEX room_main ON room ((main ->> 'type'))`);
      await database().query('INSERT INTO room (main) SELECT NULL FROM generate_series(1, 5000)');
      await database().query('ANALYZE room');
      const query = rooms()
        .createQueryBuilder()
        .where({ main: IsVariant(Lamps, Off) });
      const [sql, parameters] = query.getQueryAndParameters();
      expect(JSON.stringify(await database().query(`EXPLAIN ${sql}`, parameters))).toMatch(/Index Scan.*room_main/);
    });
  });

  describe('a column of many variants', () => {
    it('holds a list or a record, whatever its keys, and sees a change in place', async () => {
      const byName = { $date: new On(), type: new Off() };
      const { id } = await rooms().save({ spots: [new On(), new Off()], byName });
      const room = await rooms().findOneByOrFail({ id });
      expect(room).toMatchObject({ spots: [expect.any(On), expect.any(Off)], byName });
      room.spots!.pop();
      await rooms().save(room);
      expect((await rooms().findOneByOrFail({ id })).spots).toEqual([new On()]);
      expect(await rooms().countBy({ spots: JsonContains([{ type: 'on' }]) as any })).toBe(1);
    });

    it.each([
      [{ spots: new On() }, 'Room.spots needs an array of Lamp'],
      [{ spots: [new On(), null] }, 'Room.spots[1] needs a variant of Lamp'],
      [{ byName: new Map() }, 'Room.byName needs a plain object of Lamp'],
      [{ byName: { desk: { type: 'on' } } }, 'Room.byName["desk"] needs a variant of Lamp'],
    ])('refuses to write %j', (fields: any, message) => expect(rooms().save(fields)).rejects.toThrow(message));

    it('gives the path of a member that does not open', async () => {
      await putRoom('spots', [{ type: 'off' }, { type: 'lost' }]);
      await expect(rooms().find()).rejects.toMatchObject({
        code: 'STORED_COLUMN_INVALID',
        issues: [{ path: [1, 'type'] }],
      });
    });

    it('is upgraded, but neither moved nor searched by variant', async () => {
      await putRoom('spots', [Lamps.toStored(new On()), { type: 'on', level: 0 }]);
      const store = new KindStore(Lamps, rooms(), 'spots');
      expect(await store.upgradeRows()).toMatchObject({ upgraded: 1 });
      expect(await database().query('SELECT spots FROM room')).toEqual([
        { spots: [new On(), new Off()].map(Lamps.toStored) },
      ]);
      await expect(store.send(1, 'switchOn')).rejects.toMatchObject({ code: 'COLUMN_WRONG_KIND' });
      await expect(rooms().findBy({ spots: IsVariant(Lamps, On) })).rejects.toMatchObject({
        code: 'COLUMN_WRONG_KIND',
      });
    });
  });
}
