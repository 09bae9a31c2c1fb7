import { deepStrictEqual } from 'node:assert';
import { Asked, type Granted, grantedOn, type Loan, Loans } from './loans';

export interface Client {
  insert(id: number, state: Loan): Promise<unknown>;
  update(id: number, state: Loan): Promise<unknown>;
  /** The granted loans, in the order of their ids. */
  granted(): Promise<Loan[]>;
  store?: {
    send(id: number, event: 'become', granted: Granted): Promise<unknown>;
    send(id: number, event: 'extend'): Promise<unknown>;
  };
}

/** What the client writes and what the store writes must open alike, through either of them. */
export async function exercise(dueOn: Date, { insert, update, granted, store }: Client) {
  const loan = grantedOn(dueOn);
  const expectGranted = async (...expected: Granted[]) =>
    deepStrictEqual((await granted()).map(Loans.toStored), expected.map(Loans.toStored));
  await insert(1, loan);
  for (const id of [2, 3]) await insert(id, new Asked());
  await update(2, Loans.with(loan, { terms: null }));
  await expectGranted(loan, Loans.with(loan, { terms: null }));
  if (!store) return;
  await store.send(3, 'become', loan);
  const extended = loan.extend();
  deepStrictEqual(await store.send(1, 'extend'), extended);
  await store.send(2, 'extend');
  await expectGranted(extended, Loans.with(extended, { terms: null }), loan);
}
