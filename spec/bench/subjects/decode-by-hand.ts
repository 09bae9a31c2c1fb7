// The least that decoding has to do, written by hand: the same checks and the same instances, but no messages.
import { InStore, Online, Phone } from './purchases';
import * as sales from './sales';

function refuse(): never {
  throw new Error('invalid');
}

function itemsOf(input: any): sales.Item[] {
  if (typeof input !== 'object' || input === null) refuse();
  const { id, total, items: given } = input;
  if (typeof id !== 'string' || !Number.isFinite(total) || total < 0 || !Array.isArray(given)) refuse();
  const items = new Array(given.length);
  for (let at = 0; at < given.length; at++) {
    const one = given[at];
    if (typeof one !== 'object' || one === null) refuse();
    const { sku, quantity, price } = one;
    if (typeof sku !== 'string' || sku === '' || !Number.isInteger(quantity) || quantity < 1) refuse();
    if (!Number.isFinite(price)) refuse();
    const item = (items[at] = new sales.Item());
    item.sku = sku;
    item.quantity = quantity;
    item.price = price;
  }
  return items;
}

export function purchaseByHand(input: any): object {
  const items = itemsOf(input);
  let purchase: Online | InStore | Phone;
  if (input.type === 'online' && typeof input.coupon === 'string') (purchase = new Online()).coupon = input.coupon;
  else if (input.type === 'inStore' && Number.isInteger(input.till)) (purchase = new InStore()).till = input.till;
  else if (input.type === 'phone' && typeof input.recorded === 'boolean')
    (purchase = new Phone()).recorded = input.recorded;
  else refuse();
  purchase.id = input.id;
  purchase.total = input.total;
  purchase.items = items;
  return purchase;
}

export function saleByHand(input: any): object {
  const items = itemsOf(input);
  const { type, id, total } = input;
  if (type === 'online' && typeof input.coupon === 'string') return new sales.Online(id, total, items, input.coupon);
  return type === 'inStore' && Number.isInteger(input.till)
    ? new sales.InStore(id, total, items, input.till)
    : refuse();
}
