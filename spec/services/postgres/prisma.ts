import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { folderOf, peerSet } from '../../peers/sets';
import { node, writeFiles } from '../../support/processes';

/** Generates Prisma's client as `generated` in a folder. Fails if Prisma asks for a download. */
export async function generatePrismaClient(folder: string): Promise<void> {
  const schema = readFileSync(join(__dirname, 'schema.prisma'), 'utf8');
  const isPrisma7 = peerSet === 'newest';
  const engine = isPrisma7 ? '' : `experimental: { adapter: true }, engine: 'js', adapter() {}`;
  writeFiles(folder, {
    'schema.prisma': isPrisma7 ? schema.replace(/^ +url .*\n/m, '') : schema,
    'no-engine': '',
    'prisma.config.cjs': `module.exports = { schema: 'schema.prisma', ${engine} };`,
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
    // Prisma 7 would download this engine, though generating does not use it.
    ...(isPrisma7 && { PRISMA_SCHEMA_ENGINE_BINARY: join(folder, 'no-engine') }),
    PRISMA_ENGINES_MIRROR: `http://127.0.0.1:${(mirror.address() as AddressInfo).port}`,
  };
  const cli = join(folderOf('prisma'), 'build/index.js');
  const outcome = await node([cli, 'generate', '--no-hints'], { cwd: folder, env });
  mirror.close();
  expect({ ...outcome, downloads }).toMatchObject({ ok: true, downloads: [] });
}
