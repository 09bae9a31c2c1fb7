import { IsArray, IsObject, IsString } from 'class-validator';
import { columns, Effects, OnMove } from 'sealed-kinds';
import { KindColumn, KindStore, TransitionRecord } from 'sealed-kinds/typeorm';
import {
  Column,
  type DataSource,
  DeleteDateColumn,
  Entity,
  In,
  PrimaryGeneratedColumn,
  UpdateDateColumn,
  VersionColumn,
} from 'typeorm';
import { boxOf } from '../../columns/boxes';
import { Draft, Orders, Paid, Phase, values } from '../../columns/orders';
import { Cancelled, Due, type Invoice, InvoiceMove, Invoices } from './invoices';

const reverse = (text: string | null) => text && [...text].reverse().join('');

@Entity()
class SaleMove extends TransitionRecord {}

class Delivery {
  @Column('text', { nullable: true, update: false }) tracking!: string | null;
  @Column('text', { default: 'post' }) carrier = 'unset';
}

@Entity('sales')
class Sale {
  @PrimaryGeneratedColumn() id!: number;
  @VersionColumn() version!: number;
  @UpdateDateColumn() updatedAt!: Date;
  @DeleteDateColumn() deletedAt!: Date | null;
  @Column('text', { default: '' }) memo!: string;
  @Column('enum', { name: 'sale_status', enum: Object.values(values), update: false }) status!: string;
  @Column('int', { name: 'paid_cents', nullable: true, update: false }) paidCents!: number | null;
  @Column('timestamptz', { nullable: true, update: false, select: false }) paidAt!: Date | null;
  @Column('text', { nullable: true, transformer: { to: reverse, from: reverse } }) reason!: string | null;
  @Column(() => Delivery) delivery!: Delivery;
}

@Entity()
class Locked {
  @PrimaryGeneratedColumn() id!: number;
  @VersionColumn() version!: number;
  @Column('text', { default: '' }) memo!: string;
  @KindColumn(() => Invoices, { update: false }) state!: Invoice;
}

@Entity()
class Crate {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text', { default: 'full' }) status!: string;
  @Column('int', { default: 0 }) count!: number;
  @Column('simple-array', { default: 'a,b' }) list!: string[];
  @Column('simple-json', { default: '{"id": 9007199254740993}' }) json!: object;
  @Column('text', { default: '', transformer: { to: (money: any) => money?.cents, from: String } }) money!: string;
}

export const mappedEntities = [Sale, SaleMove, Locked, Crate];

const fields = { cents: 'paidCents', paidAt: 'paidAt', reason: 'reason', tracking: 'delivery.tracking' } as const;
const SaleColumns = columns(Orders, { tag: 'status', values, fields });

/** A `KindStore` on ordinary columns, and on those that only it may write. The tables are empty before each test. */
export function mappedBehaviour(database: () => DataSource): void {
  async function withSubscriber<T>(subscriber: object | undefined, work: () => Promise<T>): Promise<T> {
    if (!subscriber) return work();
    database().subscribers.push(subscriber);
    return work().finally(() => database().subscribers.pop());
  }

  describe('KindStore with a mapping', () => {
    const sales = () => database().getRepository(Sale);
    const store = (options = {}) => new KindStore(Orders, sales(), SaleColumns, options);
    const insert = async () => (await sales().save(SaleColumns.toRow(new Draft()))).id;
    const rowOf = async (id: number) => (await database().query('SELECT * FROM sales WHERE id = $1', [id]))[0];

    it.each([[undefined], [{}]])('writes columns that no save can, with the subscriber %j', async (subscriber) => {
      const id = await insert();
      await database().query(`UPDATE sales SET "updatedAt" = '2001-01-01', "deliveryCarrier" = 'ship'`);
      const stale = await sales().findOneByOrFail({ id });
      const paid = await withSubscriber(subscriber, () => store().send(id, 'pay', 500));
      const row = await rowOf(id);
      expect(row).toMatchObject({ sale_status: 'PAID', paid_cents: 500, paidAt: paid.paidAt, version: 2 });
      expect(row.updatedAt.getFullYear()).toBeGreaterThan(2001);

      await sales().save({ ...stale, memo: 'stale' });
      await database().query(`UPDATE sales SET "deliveryTracking" = 'old'`);
      await withSubscriber(subscriber, () => store().send(id, 'ship'));
      expect(await rowOf(id)).toMatchObject({
        memo: 'stale',
        sale_status: 'SHIPPED',
        paid_cents: 500,
        deliveryTracking: null,
        deliveryCarrier: 'ship',
      });
    });

    it("goes through a column's transformer both ways", async () => {
      const id = await insert();
      await store().send(id, 'cancel', 'late');
      expect((await rowOf(id)).reason).toBe('etal');
      const seen: unknown[] = [];
      @Effects(Orders)
      class Watcher {
        @OnMove() see({ before }: any) {
          seen.push(before.reason);
        }
      }
      await store({ effects: [new Watcher()] }).send(id, 'reopen');
      expect(seen).toEqual(['late']);
    });

    it('tells subscribers what it writes, and writes what they set', async () => {
      const id = await insert();
      const heard: unknown[] = [];
      const subscriber = {
        beforeUpdate: ({ entity }: any) => void Object.assign(entity, { memo: 'audited', reason: `${entity.reason}!` }),
        afterUpdate: ({ entity, metadata }: any) => void heard.push(metadata.name, entity),
      };
      await withSubscriber(subscriber, () => store().send(id, 'cancel', 'late'));
      expect(heard).toEqual(['Sale', { status: 'CANCELLED', reason: 'late!', memo: 'audited' }]);
      expect(await rowOf(id)).toMatchObject({ reason: '!etal', memo: 'audited', version: 2 });
    });

    it("leaves filtering, sorting and counting to TypeORM's own options", async () => {
      for (const cents of [20, 3, 100]) await store().send(await insert(), 'pay', cents);
      await store().send(await insert(), 'cancel', 'late');
      const where = { status: In(SaleColumns.valuesOf(...Phase.open)) };
      const found = await sales()
        .createQueryBuilder('sale')
        .addSelect('sale.paidAt')
        .setFindOptions({ where, order: { paidCents: 'DESC' } })
        .getMany();
      expect(found.map((sale) => Orders.expect(SaleColumns.fromRow(sale), Paid).cents)).toEqual([100, 20, 3]);
      expect(await sales().countBy(where)).toBe(3);
    });

    it('keeps a history, in an entity that no other column has', async () => {
      const id = await insert();
      const recording = store({ history: () => SaleMove });
      await recording.send(id, 'pay', 500);
      expect(await recording.history(id)).toMatchObject([{ from: 'draft', event: 'pay', to: 'paid' }]);
      await expect(store().history(id)).rejects.toThrow('Add the history option to its store');
      await expect(store({ history: () => InvoiceMove }).send(id, 'ship')).rejects.toMatchObject({
        code: 'HISTORY_SHARED',
      });
      await expect(crateStore('json', [], { history: () => SaleMove }).send(1, 'tick')).rejects.toMatchObject({
        code: 'HISTORY_SHARED',
      });
      expect(() => store({ history: SaleMove })).toThrow('() => OrderMove');
    });

    it('does not move a soft-deleted row', async () => {
      const id = await insert();
      await sales().softDelete(id);
      await expect(store().send(id, 'pay', 500)).rejects.toMatchObject({ code: 'ROW_NOT_FOUND' });
    });

    it("asks for the property where the mapping has the database's name", async () => {
      const wrong: any = columns(Orders, { tag: 'status', values, fields: { ...fields, cents: 'paid_cents' } });
      await expect(new KindStore(Orders, sales(), wrong).send(1, 'pay', 500)).rejects.toMatchObject({
        code: 'COLUMN_MISSING',
        message: expect.stringMatching(/"paid_cents".*Sale.*Did you mean "paidCents"/),
      });
    });

    it('names the table and the column of a bad row', async () => {
      const id = await insert();
      await database().query(`UPDATE sales SET sale_status = 'PAID'`);
      await expect(store().send(id, 'ship')).rejects.toThrow('sales.paid_cents is NULL, but Paid.cents is required');
    });

    it.each(['send', 'start', 'stateOf'] as const)('names a bad row in the error of %s', async (method) => {
      const id = await insert();
      await database().query(`UPDATE sales SET sale_status = 'PAID'`);
      const call = method === 'send' ? store().send(id, 'ship') : store()[method](id);
      await expect(call).rejects.toMatchObject({ message: expect.stringContaining(`The row is "${id}".`) });
    });

    function crateStore(held: 'list' | 'json' | 'money', decorators: unknown[], options = {}) {
      const { Boxes } = boxOf(...decorators);
      const mapped = columns(Boxes, { tag: 'status', fields: { held, count: 'count' } });
      return new KindStore(Boxes, database().getRepository(Crate), mapped, options);
    }

    it('writes what a subscriber has changed in place', async () => {
      await database().query('INSERT INTO crate DEFAULT VALUES');
      const subscriber = { beforeUpdate: ({ entity }: any) => void (entity.json.by = 'me') };
      await withSubscriber(subscriber, () => crateStore('json', [IsObject()]).send(1, 'change', () => ({ n: 1 })));
      expect(await database().query('SELECT json FROM crate')).toEqual([{ json: '{"n":1,"by":"me"}' }]);
    });

    it('reads and writes simple-array and simple-json, and refuses what they or a transformer would spoil', async () => {
      await database().query('INSERT INTO crate DEFAULT VALUES');
      const lists = crateStore('list', [IsArray()]);
      await lists.send(1, 'change', (list) => [...list, 'c']);
      await crateStore('json', [IsObject()]).send(1, 'change', (json) => ({ ...json, n: 1 }));
      const refusal = { code: 'COLUMN_VALUE_REFUSED', message: expect.stringContaining('crate.') };
      await expect(lists.send(1, 'change', () => ['a,b'])).rejects.toMatchObject(refusal);
      await expect(crateStore('money', [IsString()]).send(1, 'change', () => '5')).rejects.toMatchObject(refusal);
      expect(await database().query('SELECT list, json FROM crate')).toEqual([
        { list: 'a,b,c', json: '{"id":9007199254740993,"n":1}' },
      ]);
    });
  });

  describe('@KindColumn with update: false', () => {
    const rows = () => database().getRepository(Locked);

    it.each([[undefined], [{}]])('is moved by the store and by no save, with the subscriber %j', async (subscriber) => {
      const row = await rows().save(rows().create({ state: new Due() }));
      await rows().save({ id: row.id, state: new Cancelled() });
      await rows().update(row.id, { state: new Cancelled(), memo: 'a' });
      const paid = await withSubscriber(subscriber, () =>
        new KindStore(Invoices, rows(), 'state').send(row.id, 'pay', 5),
      );
      await rows().save(Object.assign(row, { state: new Due(), memo: 'b' }));
      expect(await rows().findOneByOrFail({ id: row.id })).toMatchObject({ state: paid, memo: 'b' });
    });

    it('is written as a subscriber has changed it, with the digits that SQL gave it', async () => {
      await database().query(
        `INSERT INTO locked (version, state) VALUES (1, '{"type":"due","notes":[9007199254740993]}')`,
      );
      const subscriber = { afterLoad() {}, beforeUpdate: ({ entity }: any) => void entity.state.notes.push('heard') };
      await withSubscriber(subscriber, () => new KindStore(Invoices, rows(), 'state').send(1, 'note', 'sent'));
      expect(await database().query(`SELECT (state -> 'notes')::text AS notes, version FROM locked`)).toEqual([
        { notes: '[9007199254740993, "sent", "heard"]', version: 2 },
      ]);
    });
  });
}
