// Upgrades a table in a process of its own, and prints the live heap after every 10,000 rows.
import 'reflect-metadata';
import { KindStore } from 'sealed-kinds/typeorm';
import { DataSource } from 'typeorm';
import { LampRow } from '../../integrations/typeorm/driver';
import { Lamps } from '../../moves/lamps';

async function main() {
  const database = await new DataSource({ type: 'postgres', url: process.argv[2], entities: [LampRow] }).initialize();
  const heaps: number[] = [];
  const progress = await new KindStore(Lamps, database.getRepository(LampRow), 'state').upgradeRows({
    onProgress({ scanned }) {
      if (scanned % 10_000 !== 0) return;
      globalThis.gc!();
      heaps.push(process.memoryUsage().heapUsed);
    },
  });
  console.log(JSON.stringify({ progress, heaps }));
  await database.destroy();
}
void main();
