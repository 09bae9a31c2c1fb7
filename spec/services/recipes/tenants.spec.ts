import { TestJobs } from 'sealed-kinds/testing';
import { DataSource } from 'typeorm';
import { load } from './load';
import { DAY, Shop } from './shop';

const shop = new Shop(new TestJobs());
const { forTenant, securedStore } = load('tenants');
const NOT_FOUND = { code: 'ROW_NOT_FOUND' };

describe('with a tenant column', () => {
  it("moves a tenant's own row, and finds no other", async () => {
    const id = await shop.open('north');
    await expect(forTenant(shop.orders, 'south').send(id, 'pay', 500)).rejects.toMatchObject(NOT_FOUND);
    await expect(forTenant(shop.orders, 'south').stateOf(id)).rejects.toMatchObject(NOT_FOUND);
    await expect(forTenant(shop.orders, 'north').send(id, 'pay', 500)).resolves.toMatchObject({ cents: 500 });
  });

  it('refuses a missing tenant', () => {
    expect(() => forTenant(shop.orders, undefined)).toThrow('undefined');
  });
});

describe('under row-level security', () => {
  const { OrderRow } = load('store');
  // A predefined role, which policies bind.
  const extra = { options: '-c role=pg_monitor' };
  const guest = new DataSource({ type: 'postgres', url: shop.database.url, entities: [OrderRow], extra });

  beforeAll(async () => {
    await shop.database.query(`GRANT ALL ON orders, sealed_kinds_moves TO pg_monitor;
      ALTER TABLE orders ENABLE ROW LEVEL SECURITY;
      CREATE POLICY own ON orders USING ("tenantId" = current_setting('app.tenant', true));
      INSERT INTO orders VALUES (100, 'north', '{"type":"draft"}')`);
    await guest.initialize();
  });
  afterAll(() => guest.destroy());

  it("hides another tenant's row, and lets a worker see the row of its job", async () => {
    const jobs = new TestJobs();
    const orders = securedStore(guest.getRepository(OrderRow), jobs);
    await expect(orders.as({ context: { tenantId: 'south' } }).start(100)).rejects.toMatchObject(NOT_FOUND);
    await expect(orders.start(100)).rejects.toMatchObject(NOT_FOUND);
    await orders.as({ context: { tenantId: 'north' } }).start(100);
    await jobs.advance(3 * DAY);
    expect(await shop.tagOf(100)).toBe('expired');
  });
});
