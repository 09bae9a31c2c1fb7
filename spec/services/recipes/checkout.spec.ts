import { ClsPluginTransactional } from '@nestjs-cls/transactional';
import { TransactionalAdapterTypeOrm } from '@nestjs-cls/transactional-adapter-typeorm';
import { ClsModule } from 'nestjs-cls';
import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { TestJobs } from 'sealed-kinds/testing';
import { DataSource } from 'typeorm';
import { load } from './load';
import { Shop } from './shop';

const { Checkout } = load('checkout');
const receipts: number[] = [];

@Effects(load('orders').Orders)
class Receipts {
  @AfterMove({ event: 'pay' })
  async send(move: Move<any>): Promise<void> {
    receipts.push(Number(move.rowId));
  }
}

const adapter = new TransactionalAdapterTypeOrm({ dataSourceToken: DataSource });
const cls = ClsModule.forRoot({ plugins: [new ClsPluginTransactional({ adapter })] });
const shop = new Shop(new TestJobs(), { imports: [cls], providers: [Checkout, Receipts] });

beforeAll(() => shop.database.query('CREATE TABLE ledger (order_id int, cents int CHECK (cents > 0))'));

it("commits the move and its effect with the method's own writes", async () => {
  const id = await shop.open();
  await shop.app.get(Checkout).pay(id, 500);
  await shop.jobs.runDue();
  expect(await shop.tagOf(id)).toBe('paid');
  expect(receipts).toContain(id);
  expect(await shop.database.query('SELECT * FROM ledger')).toEqual([{ order_id: id, cents: 500 }]);
});

it('undoes the move and its effect when the method fails after it', async () => {
  const id = await shop.open();
  await expect(shop.app.get(Checkout).pay(id, -1)).rejects.toThrow('ledger_cents_check');
  await shop.jobs.runDue();
  expect(await shop.tagOf(id)).toBe('draft');
  expect(receipts).not.toContain(id);
});
