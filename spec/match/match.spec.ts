import { Orders, Paid } from '../support/orders';

it('calls the arm of the variant', () => {
  expect(Orders.match(new Paid(5), { paid: (paid) => paid.cents })).toBe(5);
});
