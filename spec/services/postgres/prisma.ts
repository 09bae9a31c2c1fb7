import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { node, root, writeFiles } from '../../support/processes';

/** Generates Prisma's client as `generated` in a folder. Fails if Prisma asks for a download. */
export async function generatePrismaClient(folder: string): Promise<void> {
  writeFiles(folder, {
    'schema.prisma': readFileSync(join(__dirname, 'schema.prisma'), 'utf8'),
    'prisma.config.cjs': `module.exports = { experimental: { adapter: true }, engine: 'js', schema: 'schema.prisma', adapter() {} };`,
  });
  const downloads: unknown[] = [];
  const mirror = createServer(({ url }, response) => {
    downloads.push(url);
    response.writeHead(404).end();
  });
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  const env = {
    HOME: folder,
    CHECKPOINT_DISABLE: '1',
    PRISMA_ENGINES_MIRROR: `http://127.0.0.1:${(mirror.address() as AddressInfo).port}`,
  };
  const cli = join(root, 'node_modules/prisma/build/index.js');
  const outcome = await node([cli, 'generate', '--no-hints'], { cwd: folder, env });
  mirror.close();
  expect({ ...outcome, downloads }).toMatchObject({ ok: true, downloads: [] });
}
