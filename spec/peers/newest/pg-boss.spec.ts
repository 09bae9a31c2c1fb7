import { rmSync } from 'node:fs';
import { node } from '../../support/processes';
import { folderOf, link, scratchOnPeers } from '../sets';

const folder = scratchOnPeers('pg-boss');
link(folder, 'pg-boss', folderOf('pg-boss-12'));
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ['commonjs', `const { PgBossJobs } = require('sealed-kinds/pg-boss');`],
  ['module', `import { PgBossJobs } from 'sealed-kinds/pg-boss';`],
])('loads beside pg-boss 12 as %s, and refuses it when it is used', async (type, load) => {
  const program = `${load} try { new PgBossJobs(); } catch (error) { console.log(String(error)); }`;
  const { output } = await node([`--input-type=${type}`, '-e', program], { cwd: folder });
  expect(output).toMatch(/^DefinitionError \[PEER_UNSUPPORTED\].* needs pg-boss >=10.4.0 <11.0.0, but 12\.[\d.]+ is/);
});
