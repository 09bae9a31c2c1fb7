import { randomUUID } from 'node:crypto';
import { eventually } from '../../samples/pull-requests/eventually';
import { type DoorsOptions, doorsService } from './doors';
import { TestDatabase } from './services';

/** An empty database and a role for each test, and services that are closed after it. */
export function useDoors() {
  const database = new TestDatabase();
  const role = `sealed_kinds_${randomUUID().slice(0, 8)}`;
  const services: ReturnType<typeof doorsService>[] = [];
  beforeEach(async () => {
    await database.create();
    await database.query(
      `CREATE ROLE ${role}; REVOKE ALL ON DATABASE ${new URL(database.url).pathname.slice(1)} FROM PUBLIC`,
    );
  });
  afterEach(async () => {
    await Promise.all(services.splice(0).map(({ close }) => close()));
    await database.query(`DROP OWNED BY ${role} CASCADE; DROP ROLE ${role}`);
    await database.drop();
  });
  const rings = () => database.query('SELECT store, id FROM rings ORDER BY id');
  return {
    database,
    role,
    rings,
    service(options?: DoorsOptions) {
      services.push(doorsService(database.url, options));
      return services.at(-1)!;
    },
    hears: (...ids: number[]) => eventually(async () => expect((await rings()).map(({ id }) => id)).toEqual(ids)),
  };
}
