import { ClientProxyFactory, Transport } from '@nestjs/microservices';
import { Redis } from 'ioredis';
import { throwError } from 'rxjs';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { DataSource } from 'typeorm';
import { eventually } from '../../samples/pull-requests/eventually';
import { redisUrl, TestKeys } from '../support/services';
import { load } from './load';
import { Shop } from './shop';

const broker = ClientProxyFactory.create({ transport: Transport.REDIS, options: new TestKeys().options.connection });
const emit = jest.spyOn(broker, 'emit');
const consumer = new Redis(redisUrl);
const heard: { id: string; rowId: string; event?: string; state: object }[] = [];
const shop = new Shop(new PgBossJobs({ pollInterval: 100, onError() {} }), {
  providers: [load('publisher').Publisher, { provide: 'BROKER', useValue: broker }],
});

/** What the consumer has heard. Channels belong to the whole server, so this leaves out other runs' messages. */
function heardOf(id: number) {
  const own = new Set(emit.mock.calls.map(([, data]) => (data as { id: string }).id));
  return heard.filter((message) => own.has(message.id) && message.rowId === String(id));
}

beforeAll(() => consumer.on('message', (_, text) => heard.push(JSON.parse(text).data)).subscribe('order.moved'));
afterAll(() => Promise.all([consumer.quit(), broker.close()]));

it("publishes a row's moves in their order, although the first attempt fails", async () => {
  emit.mockReturnValueOnce(throwError(() => new Error('The broker is away.')));
  const id = await shop.open();
  const { at } = await shop.orders.send(id, 'pay', 500);
  await eventually(() => expect(heardOf(id)).toHaveLength(2));
  const [start, pay] = await shop.orders.moves(id);
  expect(heardOf(id)).toEqual([
    { id: start.id, rowId: String(id), state: { type: 'draft' } },
    { id: pay.id, rowId: String(id), event: 'pay', state: { type: 'paid', cents: 500, at: at.toISOString() } },
  ]);
});

it('publishes no move that was rolled back', async () => {
  const id = await shop.open();
  const undone = shop.app.get(DataSource).transaction(async (transaction) => {
    await shop.orders.within(transaction).send(id, 'pay', 500);
    throw new Error('Undone');
  });
  await expect(undone).rejects.toThrow('Undone');
  await shop.orders.send(id, 'expire');
  await eventually(() => expect(heardOf(id).map(({ event }) => event)).toEqual([undefined, 'expire']));
});
