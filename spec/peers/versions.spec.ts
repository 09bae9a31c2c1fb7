import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json';

const { PEERS: folder } = globalThis as { PEERS?: string };
const pinnedIn = (name: string): Record<string, string> =>
  JSON.parse(readFileSync(join(__dirname, name, 'package.json'), 'utf8')).devDependencies;

/** These are run, not imported. */
const TOOLS = ['node24', 'prisma'];

if (folder) {
  it.each(Object.keys(pinnedIn(folder)).filter((name) => !TOOLS.includes(name)))(
    `takes %s from the folder "${folder}"`,
    (name) => {
      expect(require.resolve(name)).toContain(join(__dirname, folder, 'node_modules', name));
    },
  );
} else {
  it('tests each required peer on the oldest version in its range', () => {
    const oldest = Object.entries(manifest.peerDependencies)
      .filter(([name]) => !(name in manifest.peerDependenciesMeta))
      .map(([name, range]) => [name, /[\d.]+/.exec(range)![0]]);
    expect(pinnedIn('oldest')).toMatchObject(Object.fromEntries(oldest));
  });
}
