import { Buffer } from 'node:buffer';
import { KindColumn, KindStore, TransitionRecord } from 'sealed-kinds/typeorm';
import {
  AfterLoad,
  ChildEntity,
  Column,
  type DataSource,
  type EntityManager,
  DeleteDateColumn,
  Entity,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  TableInheritance,
  UpdateDateColumn,
} from 'typeorm';
import { Cancelled, Due, type Invoice, Invoices } from './invoices';

@Entity()
@TableInheritance({ column: { type: 'text', name: 'sort' } })
class Paper {
  @PrimaryGeneratedColumn() id!: number;
  @UpdateDateColumn() updatedAt!: Date;
  @DeleteDateColumn() deletedAt!: Date | null;
}
@ChildEntity("bill's")
class Bill extends Paper {
  @KindColumn(() => Invoices, { nullable: true }) state!: Invoice | null;
}
@ChildEntity()
class Memo extends Paper {}

@Entity()
class ReadingMove extends TransitionRecord {}

/** Keys of the types whose text differs between JavaScript and PostgreSQL, and names that TypeORM might replace. */
@Entity('Readings')
class Reading {
  @PrimaryColumn('timestamptz') at!: Date;
  @PrimaryColumn('timestamp') local!: Date;
  @PrimaryColumn('bytea') digest!: Buffer;
  @PrimaryColumn('date') day!: string;
  @PrimaryColumn('text', { transformer: { to: (n: number) => `no. ${n}`, from: (t: string) => Number(t.slice(4)) } })
  meter!: number;
  @Column('text', { default: '' }) text!: string;
  @KindColumn(() => Invoices, { history: () => ReadingMove }) state!: Invoice;
}

@Entity()
class Quote {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') currency!: string;
  @KindColumn(() => Invoices) state!: Invoice;

  @AfterLoad() prepare() {
    if (this.state instanceof Due) this.state.notes.push(this.currency);
  }
}

@Entity('public.quote', { synchronize: false })
class QuoteBySchema {
  @PrimaryColumn() id!: number;
  @KindColumn(() => Invoices) state!: Invoice;
}

export const unusualEntities = [Paper, Bill, Memo, Reading, ReadingMove, Quote, QuoteBySchema];

/** A store on entities that use more of TypeORM. The tables are empty before each test. */
export function entityBehaviour(database: () => DataSource): void {
  describe('KindStore on unusual entities', () => {
    it("moves a child entity, but neither its sibling's row nor a soft-deleted one", async () => {
      const bills = database().getRepository(Bill);
      const [bill, deleted] = await bills.save([1, 2].map(() => bills.create({ state: new Due() })));
      const memo = await database().manager.save(new Memo());
      await bills.softDelete(deleted!.id);
      const store = new KindStore(Invoices, bills, 'state');
      expect(await store.send(bill!.id, 'cancel')).toBeInstanceOf(Cancelled);
      for (const { id } of [memo, deleted!]) {
        await expect(store.send(id, 'cancel')).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
      }
      expect(await store.upgradeRows()).toMatchObject({ scanned: 2 });
    });

    it.each([[[]], [[{}]]])('advances the update date, with the subscribers %j', async (subscribers) => {
      const bills = database().getRepository(Bill);
      const { id } = await bills.save(bills.create({ state: new Due() }));
      await database().query(`UPDATE paper SET "updatedAt" = '2001-01-01'`);
      database().subscribers.push(...subscribers);
      await new KindStore(Invoices, bills, 'state')
        .send(id, 'cancel')
        .finally(() => subscribers.map(() => database().subscribers.pop()));
      const bill = await bills.findOneByOrFail({ id });
      expect([bill.state, bill.updatedAt.getFullYear() > 2001]).toEqual([new Cancelled(), true]);
    });

    it('spells dates, bytes and transformed keys in the history as earlier releases did', async () => {
      const at = new Date('2024-07-01T12:00:00.120Z');
      const key = { at, local: at, digest: Buffer.from([0, 255]), day: '2024-07-01', meter: 7 };
      await database().query(
        `INSERT INTO "Readings" (at, local, digest, day, meter, state)
        VALUES ('${at.toJSON()}', '${at.toLocaleString('sv')}.120', '\\x00ff', '2024-07-01', 'no. 7', '{"type":"due"}')`,
      );
      const store = new KindStore(Invoices, database().getRepository(Reading), 'state');
      await store.send(key, 'cancel');
      const rowId = JSON.stringify([at, at, '00ff', '2024-07-01', 'no. 7']);
      expect(await store.history(key)).toMatchObject([{ rowId, to: 'cancelled' }]);
      expect(await database().query('SELECT state FROM "Readings"')).toEqual([{ state: { type: 'cancelled' } }]);
      await database().query('DELETE FROM "Readings"');
      expect(await store.history(key)).toHaveLength(1);
    });

    it('moves an entity whose name has its schema in it', async () => {
      const { id } = await database().manager.save(Quote, { currency: 'EUR', state: new Due() });
      await new KindStore(Invoices, database().getRepository(QuoteBySchema), 'state').send(id, 'cancel');
      expect(await database().query('SELECT state FROM quote')).toEqual([{ state: { type: 'cancelled' } }]);
    });

    it('sends the event to the state as @AfterLoad and subscribers have prepared it', async () => {
      const { id } = await database().manager.save(Quote, { currency: 'EUR', state: new Due() });
      const noted = async (entity: typeof Quote | typeof QuoteBySchema) =>
        (await new KindStore(Invoices, database().getRepository(entity), 'state').send(id, 'note', '|')).notes;
      expect(await noted(Quote)).toEqual(['EUR', '|']);
      database().subscribers.push({ afterLoad: ({ state }) => void state.notes.push('heard') });
      expect(await noted(QuoteBySchema).finally(() => database().subscribers.pop())).toEqual([
        'EUR',
        '|',
        'heard',
        '|',
      ]);
    });

    it('lets a subclass with private fields wrap `send` in a transaction of its own', async () => {
      class AuditedStore extends KindStore<typeof Invoices, Quote> {
        readonly #events: string[] = [];
        override send(id: any, event: any): Promise<any> {
          this.#events.push(event);
          return database().transaction((manager: EntityManager) => this.within(manager).as({}).send(id, event));
        }
      }
      const { id } = await database().manager.save(Quote, { currency: 'EUR', state: new Due() });
      const store = new AuditedStore(Invoices, database().getRepository(Quote), 'state');
      expect(await store.send(id, 'cancel')).toBeInstanceOf(Cancelled);
    });

    it("tells the application's subscribers of the update", async () => {
      const heard: unknown[] = [];
      const subscriber = { afterUpdate: ({ entity }: any) => void heard.push(entity) };
      const bills = database().getRepository(Bill);
      const { id } = await bills.save(bills.create({ state: new Due() }));
      database().subscribers.push(subscriber);
      await new KindStore(Invoices, bills, 'state').send(id, 'cancel').finally(() => database().subscribers.pop());
      expect(heard).toEqual([{ state: new Cancelled() }]);
    });
  });
}
