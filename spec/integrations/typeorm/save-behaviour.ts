import { inspect } from 'node:util';
import { Holds, Kind, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { KindColumn, KindStore } from 'sealed-kinds/typeorm';
import {
  AfterLoad,
  BaseEntity,
  Column,
  type DataSource,
  Entity,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  VersionColumn,
} from 'typeorm';
import { Cancelled, Due, type Invoice, InvoiceRow, Invoices, Lease, Paid } from './invoices';

let nonce = 0;
/** Like an encrypted secret, it is stored differently each time. */
const Salted = scalar(Secret, {
  store: (secret) => `${nonce++}:${secret.reveal()}`,
  restore: (text: string) => new Secret(text.replace(/^\d+:/, '')),
});

@Kind()
abstract class Door {}

/** Frozen, and equal to every other by its own account. */
@Variant(Door, { transitions: () => ({ turn: Dial }), create: ({ at, pin }) => new Dial(at, pin) })
class Dial extends Door {
  readonly type = 'dial';
  @Holds(() => Salted) readonly pin?: Secret;
  constructor(
    readonly at: Date,
    pin?: Secret,
  ) {
    super();
    this.pin = pin;
    Object.freeze(this);
  }
  turn(to: number): Dial {
    return new Dial(new Date(to), this.pin);
  }
  equals(): boolean {
    return true;
  }
}
const Doors = seal(Door, { dial: Dial });

@Entity()
class Safe extends BaseEntity {
  @PrimaryGeneratedColumn() id!: number;
  @VersionColumn() version!: number;
  @Column('text', { default: '' }) label!: string;
  @KindColumn(() => Doors) door!: Dial;
}

class Share {
  @KindColumn(() => Invoices) state!: Invoice;
}
@Entity()
class Split {
  @PrimaryGeneratedColumn() id!: number;
  @Column(() => Share) mine!: Share;
  @Column(() => Share) yours!: Share;
}

abstract class Slip {
  @PrimaryColumn() id!: number;
  @VersionColumn() version!: number;
  @Column('text', { default: '' }) memo!: string;
  @KindColumn(() => Invoices) state: Invoice = new Due();
}
@Entity()
class OpenSlip extends Slip {}
@Entity()
class NotedSlip extends Slip {
  @AfterLoad() prepare() {
    if (!(this.state instanceof Due)) return;
    if (this.memo === 'replace') this.state = new Due();
    (this.state as Due).note('loaded');
  }
}

export const savedEntities = [Safe, Split, OpenSlip, NotedSlip];

/** When `save` writes a `@KindColumn`. The tables are empty before each test. */
export function saveBehaviour(database: () => DataSource): void {
  describe('save', () => {
    const rows = () => database().getRepository(InvoiceRow);
    const load = (id: number) => rows().findOneByOrFail({ id });
    const insert = (state: Invoice = new Due()) => rows().save(rows().create({ state: state as Due }));
    const pay = (id: number) => new KindStore(Invoices, rows(), 'state').send(id, 'pay', 500);
    async function staleRow(): Promise<InvoiceRow> {
      const row = await load((await insert()).id);
      await pay(row.id);
      return row;
    }

    it.each<[string, (row: InvoiceRow) => object | Promise<any>]>([
      ['the entity', (row) => Object.assign(row, { memo: 'new' })],
      ['a spread copy', (row) => ({ ...row, memo: 'new' })],
      ['a copy from create', (row) => rows().create({ ...row, memo: 'new' })],
      ['a copy from preload', (row) => rows().preload({ ...row, memo: 'new' })],
      ['a merge into a newer entity', async (row) => rows().merge(await load(row.id), row, { memo: 'new' })],
    ])('of %s that was loaded before a move writes its other columns, and keeps the move', async (_, change) => {
      const row = await staleRow();
      await rows().save(await change(row));
      expect(await rows().findOneByOrFail({ memo: 'new' })).toMatchObject({ state: expect.any(Paid) });
    });

    it.each<[string, typeof OpenSlip, string, object | undefined, (slip: Slip) => object]>([
      ['has its default for a state that was not selected', OpenSlip, '', { id: true, memo: true }, (slip) => slip],
      ['has a state that a listener changed', NotedSlip, '', undefined, (slip) => slip],
      ['has a state that a listener replaced', NotedSlip, 'replace', undefined, (slip) => slip],
      ['was spread, with only its id and its state', OpenSlip, '', { id: true, state: true }, (slip) => ({ ...slip })],
      ['was spread without its version', OpenSlip, '', undefined, (slip) => ({ ...slip, version: undefined })],
    ])('keeps a move where the entity %s', async (_, entity, memo, select, copy) => {
      const slips = database().getRepository(entity);
      await slips.insert({ id: 1, memo, state: new Due() });
      const stale = await slips.findOneOrFail({ where: { id: 1 }, select });
      await new KindStore(Invoices, slips, 'state').send(1, 'cancel');
      await slips.save(Object.assign(copy(stale), { memo: 'new' }));
      expect(await slips.find()).toMatchObject([{ memo: 'new', state: expect.any(Cancelled) }]);
    });

    it('keeps a move where a DTO with absent fields was spread over the entity', async () => {
      const row = await staleRow();
      await rows().save({ ...row, signal: undefined, memo: 'new' });
      expect((await load(row.id)).state).toBeInstanceOf(Paid);
    });

    it('keeps apart the columns of a class that is embedded twice', async () => {
      const splits = database().getRepository(Split);
      const { id } = await splits.save({ mine: { state: new Due() }, yours: { state: new Due() } });
      const stale = await splits.findOneByOrFail({ id });
      await new KindStore(Invoices, splits, 'mine.state').send(id, 'cancel');
      await new KindStore(Invoices, splits, 'yours.state').send(id, 'pay', 1);
      await splits.save(stale);
      expect(await splits.find()).toMatchObject([
        { mine: { state: expect.any(Cancelled) }, yours: { state: expect.any(Paid) } },
      ]);
    });

    it("writes a row's state to another table that has the same base class", async () => {
      const { manager } = database();
      await manager.insert(OpenSlip, { id: 1, state: new Cancelled() });
      await manager.insert(NotedSlip, { id: 1, state: new Paid() });
      await manager.save(NotedSlip, { ...(await manager.findOneByOrFail(OpenSlip, { id: 1 })) });
      expect(await manager.find(NotedSlip)).toMatchObject([{ state: expect.any(Cancelled) }]);
    });

    it('keeps a move that came after the entity was saved, however often it is saved again', async () => {
      const row = await insert();
      await pay(row.id);
      for (const memo of ['a', 'b']) await rows().save(Object.assign(row, { memo }));
      expect((await load(row.id)).state).toBeInstanceOf(Paid);
    });

    it('keeps a move of an embedded column, and what was put in a column that was null', async () => {
      const leases = database().getRepository(Lease);
      const key = { tenant: 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', flat: 1 };
      await leases.insert({ ...key, billing: { rent: new Due() } });
      const stale = await leases.findOneByOrFail(key);
      await new KindStore(Invoices, leases, 'billing.rent').send(key, 'cancel');
      await leases.update(key, { deposit: new Paid() });
      await leases.save(stale);
      const fresh = await leases.findOneByOrFail(key);
      expect(fresh).toMatchObject({ billing: { rent: expect.any(Cancelled) }, deposit: expect.any(Paid) });
      await leases.save(Object.assign(fresh, { deposit: null }));
      expect((await leases.findOneByOrFail(key)).deposit).toBeNull();
    });

    it.each<[string, (stale: InvoiceRow) => object | Promise<object>]>([
      ['a new value like the loaded one', (stale) => Object.assign(stale, { state: new Due() })],
      ['the loaded value, changed in place', (stale) => Invoices.expect(stale.state, Due).note(1) && stale],
      ['the old value, given with the id alone', ({ id, state }) => ({ id, state })],
      ['the old value, put back in a newer entity', async ({ id, state }) => Object.assign(await load(id), { state })],
      ['the old value, given to preload', async ({ id, state }) => (await rows().preload({ id, state }))!],
      ['the old value, given to merge', async ({ id, state }) => rows().merge(await load(id), { state })],
      [
        "another row's value",
        async (stale) => Object.assign(stale, { state: (await load((await insert()).id)).state }),
      ],
      ['an entity under another id', async ({ id }) => Object.assign(await load((await insert()).id), { id })],
    ])('writes a state that the caller chose: %s', async (_, choose) => {
      const stale = await staleRow();
      await rows().save(await choose(stale));
      expect((await load(stale.id)).state).toBeInstanceOf(Due);
    });

    it('writes an assigned state again where its transaction rolled back', async () => {
      const row = Object.assign(await insert(), { state: new Cancelled() });
      const undone = database().transaction(async (manager) => {
        await manager.save(row);
        throw new Error('Changed my mind.');
      });
      await expect(undone).rejects.toThrow('Changed my mind.');
      await rows().save(row);
      expect((await load(row.id)).state).toBeInstanceOf(Cancelled);
    });

    it('writes a state that is put back after a save without listeners', async () => {
      const row = await load((await insert()).id);
      const { state } = row;
      await rows().save(Object.assign(row, { state: new Cancelled() }), { listeners: false });
      await rows().save(Object.assign(row, { state }));
      expect((await load(row.id)).state).toBeInstanceOf(Due);
    });

    it('inserts a loaded entity again once its row is gone', async () => {
      const row = await load((await insert(new Paid())).id);
      await rows().delete(row.id);
      await rows().save(row);
      expect(await rows().find()).toMatchObject([{ state: expect.any(Paid) }]);
    });

    it('does not count a version for a new entity that is saved again, or for an equal state', async () => {
      const row = await insert(new Paid());
      await rows().save(row);
      await rows().save(Object.assign(row, { state: new Paid() }));
      expect((await load(row.id)).version).toBe(1);
    });

    it('keeps a secret out of the error of a write that the database refuses', async () => {
      const safes = database().getRepository(Safe);
      const door = new Dial(new Date(0), new Secret('hunter2'));
      const { id } = await safes.save({ door });
      const label = null as any;
      for (const write of [
        () => safes.save({ door, label }),
        () => safes.insert({ door, label }),
        () => safes.upsert({ id, door, label }, ['id']),
        () => safes.update(id, { door, label }),
        // PostgreSQL quotes the whole row, also where the statement leaves the state alone.
        () => safes.save({ id, label }),
      ]) {
        const error = await write().catch((thrown) => thrown);
        expect(error).toMatchObject({ driverError: { code: '23502', column: 'label' } });
        expect(inspect(error, { depth: null })).not.toContain('hunter2');
      }
    });

    describe.each([[undefined], [new Secret('1234')]])('of a frozen variant with its own equals (pin: %s)', (pin) => {
      const safes = () => database().getRepository(Safe);
      const reread = (id: number) => safes().findOneByOrFail({ id });
      const insertSafe = async () => reread((await safes().save({ door: new Dial(new Date(0), pin) })).id);
      const turn = (id: number, to: number) => new KindStore(Doors, safes(), 'door').send(id, 'turn', to);

      it('writes what was assigned, and nothing else', async () => {
        const safe = await insertSafe();
        await safes().save(safe);
        expect(await reread(safe.id)).toMatchObject({ version: 1 });
        await safes().save(Object.assign(safe, { door: safe.door.turn(1) }));
        expect((await reread(safe.id)).door.at).toEqual(new Date(1));
        await safes().save(Object.assign(safe, { door: new Dial(new Date(1), new Secret('4321')) }));
        expect((await reread(safe.id)).door.pin?.reveal()).toBe('4321');
      });

      it('keeps a move, after a reload too', async () => {
        const safe = await insertSafe();
        Safe.useDataSource(database());
        for (const to of [1, 2]) {
          await turn(safe.id, to);
          await Object.assign(safe, { label: `turn ${to}` }).save();
          await safe.reload();
          expect(safe).toMatchObject({ label: `turn ${to}`, door: { at: new Date(to) } });
        }
      });
    });
  });
}
