import { Pool } from 'pg';
import { AfterMove, CREATE_MOVES_TABLE, Effects, Kind, type Move, seal, Variant } from 'sealed-kinds';
import { PgBossJobs, type PgBossJobsOptions } from 'sealed-kinds/pg-boss';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';

@Kind()
abstract class Door {}

@Variant(Door, { transitions: () => ({ open: Open }) })
class Shut extends Door {
  open(): Open {
    return new Open();
  }
}

@Variant(Door, { transitions: () => ({ close: Shut }), timeout: { event: 'close', after: 60_000 } })
class Open extends Door {
  close(): Shut {
    return new Shut();
  }
}

export const Doors = seal(Door, { shut: Shut, open: Open });

/** Shut doors, and the record of their bells. */
export const doorTables = (count: number): string => `${CREATE_MOVES_TABLE};
  CREATE TABLE doors (id int PRIMARY KEY, state jsonb);
  CREATE TABLE rings (store text, id int);
  INSERT INTO doors SELECT generate_series(1, ${count}), '{"type":"shut"}'`;

export interface DoorsOptions extends PgBossJobsOptions {
  /** The name of each store. */
  names?: string[];
  role?: string;
  connections?: number;
  /** Runs before a bell rings. */
  before?(): unknown;
}

/** A service whose doors ring a bell when they open, and close after a minute. It runs on commit ffbd080 too. */
export function doorsService(url: string, options: DoorsOptions = {}) {
  const { names = ['doors.state'], role = 'none', connections = 4, before, ...settings } = options;
  const pool = new Pool({ connectionString: url, max: connections, options: `-c role=${role}` }).on('error', () => {});
  const errors: string[] = [];
  const jobs = new PgBossJobs({ pollInterval: 50, onError: (error) => errors.push(String(error)), ...settings });

  @Effects(Doors)
  class Bell {
    constructor(private readonly store: string) {}

    @AfterMove({ to: Open }) async ring({ rowId }: Move<Door>) {
      await before?.();
      await pool.query('INSERT INTO rings VALUES ($1, $2)', [this.store, rowId]);
    }
  }
  const stores = names.map(
    (name) =>
      new SqlStore(Doors, fromPg(pool), { table: 'doors', column: 'state', name, jobs, effects: [new Bell(name)] }),
  );
  const open = (id: number, store = 0) => stores[store]!.send(id, 'open');
  return { jobs, errors, open, close: () => jobs.stop().then(() => pool.end()) };
}
