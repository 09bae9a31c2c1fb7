import { join } from 'node:path';
import { node } from '../support/processes';

it('has a current API report for each entry point', async () => {
  const { ok, output } = await node([join(__dirname, 'api-report.mjs')]);
  expect(ok || output).toBe(true);
});
