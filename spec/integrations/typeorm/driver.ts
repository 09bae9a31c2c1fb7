import { KindColumn, KindStore } from 'sealed-kinds/typeorm';
import { type DataSource, Entity, PrimaryColumn } from 'typeorm';
import type { Driver } from '../../moves/driver';
import { type Lamp, Lamps } from '../../moves/lamps';
import { type Plan, Plans } from '../../moves/plans';

// Two views of the one table that the store's suites create.
@Entity('machines', { synchronize: false })
export class PlanRow {
  @PrimaryColumn('int') id!: number;
  @KindColumn(() => Plans) state!: Plan;
}

@Entity('machines', { synchronize: false })
export class LampRow {
  @PrimaryColumn('int') id!: number;
  @KindColumn(() => Lamps) state!: Lamp;
}

export const machineEntities = [PlanRow, LampRow];

export function typeOrmDriver(database: DataSource): Driver {
  return {
    query: (sql, parameters, manager = database.manager) => manager.query(sql, parameters),
    store: (kind, options) =>
      new KindStore<any, any>(kind, database.getRepository(kind === Plans ? PlanRow : LampRow), 'state', options),
    transaction: (work) => database.transaction(work),
    within: (store, manager) => store.within(manager),
  };
}
