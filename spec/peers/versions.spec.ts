import manifest from '../../package.json';
import { folderOf, peerSet, pinnedIn } from './sets';

/** These are run, not imported. */
const TOOLS = ['node24', 'prisma'];

if (peerSet) {
  const names = Object.keys(pinnedIn(peerSet)).filter((name) => !TOOLS.includes(name));
  it.each(names)(`takes %s from the folder "${peerSet}"`, (name) => {
    expect(require.resolve(name)).toContain(folderOf(name));
  });
  if (peerSet === 'newest') it('runs on Node 24', () => expect(process.version).toMatch(/^v24\./));
} else {
  const peers = Object.entries(manifest.peerDependencies);
  const isOptional = ([name]: [string, string]) => name in manifest.peerDependenciesMeta;

  it('tests each required peer on the oldest version in its range', () => {
    const oldest = peers.filter((peer) => !isOptional(peer)).map(([name, range]) => [name, /[\d.]+/.exec(range)![0]]);
    expect(pinnedIn('oldest')).toMatchObject(Object.fromEntries(oldest));
  });

  it('installs beside any version of an optional peer', () => {
    expect(new Set(peers.filter(isOptional).map(([, range]) => range))).toEqual(new Set(['*']));
  });
}
