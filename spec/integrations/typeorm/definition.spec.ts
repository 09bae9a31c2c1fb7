import { Kind, seal, Variant } from 'sealed-kinds';
import { KindColumn, KindStore, TransitionRecord } from 'sealed-kinds/typeorm';
import { ChildEntity, Column, DataSource, Entity, PrimaryColumn, TableInheritance } from 'typeorm';
import { Subject } from 'typeorm/persistence/Subject.js';
import { SubjectChangedColumnsComputer } from 'typeorm/persistence/SubjectChangedColumnsComputer.js';
import { Lives, Plans } from '../../moves/plans';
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

  it("refuses to sort by a field that is named like TypeORM's own `direction`", async () => {
    @Kind()
    abstract class Call {}
    @Variant(Call)
    class Ringing extends Call {
      direction = 'inbound';
    }
    const Calls = seal(Call, { ringing: Ringing });
    @Entity()
    class Phone {
      @PrimaryColumn() id!: number;
      @KindColumn(() => Calls) call!: Call;
    }
    const finding = (await describing(Phone)).manager.find(Phone, { order: { call: { direction: 'DESC' } } });
    await expect(finding).rejects.toThrow('cannot sort by "direction" inside Phone.call');
  });

  it('lets a store be made before its data source is initialised', () => {
    const repository = new DataSource({ type: 'postgres', entities: [Sale] }).getRepository(Sale);
    expect(() => new KindStore(Orders, repository, 'state')).not.toThrow();
  });
});

describe('child entities whose columns have one property name', () => {
  function family(first: any, second: any) {
    @Entity()
    @TableInheritance({ column: { type: 'text', name: 'sort' } })
    class Paper {
      @PrimaryColumn() id!: number;
    }
    @ChildEntity()
    class Bill extends Paper {}
    @ChildEntity()
    class Receipt extends Paper {}
    first(Bill.prototype, 'state');
    second(Receipt.prototype, 'state');
    return [Paper, Bill, Receipt];
  }

  it.each([
    ['another kind', KindColumn(() => Orders)],
    ['an inner kind', KindColumn(() => Lives)],
    ['a list', KindColumn(() => Plans, { as: 'array' })],
    ['plain JSON', Column('jsonb')],
  ])('are refused where the first holds %s', async (_, first) => {
    await expect(
      describing(
        ...family(
          first,
          KindColumn(() => Plans),
        ),
      ),
    ).rejects.toMatchObject({
      code: 'COLUMN_WRONG_KIND',
      message: expect.stringMatching(/Bill.state and Receipt.state.*Rename/),
    });
  });

  it('are taken where the first can hold the second, or the second is no entity of the data source', async () => {
    for (const second of [Plans, Lives]) {
      await expect(
        describing(
          ...family(
            KindColumn(() => Plans),
            KindColumn(() => second as any),
          ),
        ),
      ).resolves.toBeDefined();
    }
    await expect(
      describing(
        ...family(
          KindColumn(() => Orders),
          KindColumn(() => Plans),
        ).slice(0, 2),
      ),
    ).resolves.toBeDefined();
  });
});

it('refuses to save where a Subject of TypeORM lacks a field that the patch reads', async () => {
  const subject = new Subject({ metadata: (await describing(Sale, Move)).getMetadata(Sale) });
  Reflect.deleteProperty(subject, 'diffColumns');
  const computer: any = new SubjectChangedColumnsComputer();
  expect(() => computer.computeDiffColumns(subject)).toThrow(/typeorm .* lacks Subject.diffColumns/);
});
