import { Kind } from 'sealed-kinds';
import { KindColumn, KindStore, TransitionRecord } from 'sealed-kinds/typeorm';
import { DataSource, Entity, PrimaryColumn } from 'typeorm';
import { thrownBy } from '../../support/errors';
import { Draft, Order, Orders } from '../../support/orders';

/** A data source that knows its entities and never connects. */
async function describing(...entities: (new () => object)[]): Promise<DataSource> {
  const database = new DataSource({ type: 'postgres', entities });
  await (database as any).buildMetadatas();
  return database;
}

@Entity()
class Move extends TransitionRecord {}

abstract class Stateful {
  @PrimaryColumn() id!: number;
  @KindColumn(() => Orders, { history: () => Move }) state!: Order;
}
@Entity()
class Sale extends Stateful {}
@Entity()
class Rental extends Stateful {}

describe('mistakes in the use of @KindColumn', () => {
  it.each([Orders, Order, undefined])('asks for a function that returns the handle (%#)', (kind: any) => {
    const error = thrownBy(() => KindColumn(kind)(Sale.prototype as any, 'state'));
    expect(error).toMatchObject({ code: 'OPTION_INVALID', message: expect.stringContaining('Sale.state') });
  });

  it('says that it needs legacy decorators and an instance property', () => {
    const decorate: any = KindColumn(() => Orders);
    expect(() => decorate(undefined, { kind: 'field', name: 'state' })).toThrow('experimentalDecorators');
    expect(() => decorate(Sale, 'state')).toThrow('instance property');
  });

  it('names a kind that was never sealed', async () => {
    @Kind()
    abstract class Loose {}
    @Entity()
    class Holder {
      @PrimaryColumn() id!: number;
      @KindColumn((() => Loose) as any) state!: Order;
    }
    const insert = (await describing(Holder)).createQueryBuilder().insert().into(Holder);
    expect(() => insert.values({ id: 1, state: new Draft() }).getSql()).toThrow(
      '@KindColumn on Holder.state needs Loose',
    );
  });

  it('refuses a history that the data source does not know', async () => {
    const store = new KindStore(Orders, (await describing(Sale)).getRepository(Sale), 'state');
    await expect(store.history(1)).rejects.toMatchObject({ code: 'HISTORY_UNREGISTERED' });
  });

  it('refuses one history for two tables, whose ids would collide', async () => {
    const store = new KindStore(Orders, (await describing(Sale, Rental, Move)).getRepository(Sale), 'state');
    await expect(store.history(1)).rejects.toThrow('Move is the history of both Sale.state and Rental.state');
  });

  it('lets a store be made before its data source is initialised', () => {
    const repository = new DataSource({ type: 'postgres', entities: [Sale] }).getRepository(Sale);
    expect(() => new KindStore(Orders, repository, 'state')).not.toThrow();
  });
});
