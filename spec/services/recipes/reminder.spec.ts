import { TestJobs } from 'sealed-kinds/testing';
import { DAY, Shop } from './shop';

const shop = new Shop(new TestJobs());
const log = jest.spyOn(console, 'log').mockImplementation(() => {});
beforeEach(() => log.mockClear());

it('reminds once after a day, and still expires the draft after three', async () => {
  const id = await shop.open();
  await shop.jobs.advance(DAY - 1);
  expect(log).not.toHaveBeenCalled();
  await shop.jobs.advance(1);
  expect(log).toHaveBeenCalledTimes(1);
  await shop.jobs.advance(2 * DAY - 1);
  expect(await shop.tagOf(id)).toBe('draft');
  await shop.jobs.advance(1);
  expect(await shop.tagOf(id)).toBe('expired');
  expect(log.mock.calls).toEqual([[`Please pay order ${id}.`]]);
});

it('does not remind a customer who has paid while the reminder waited for a worker', async () => {
  const id = await shop.open();
  await shop.orders.send(id, 'remind');
  await shop.orders.send(id, 'pay', 500);
  await shop.jobs.advance(3 * DAY);
  expect(log).not.toHaveBeenCalled();
  expect(await shop.tagOf(id)).toBe('paid');
});
