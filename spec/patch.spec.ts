import { patcherOf, withTemporaryPatches } from '../lib/support';
import { expectFault } from './support/errors';

const PEER = { name: 'tsyringe', from: '4.7.0' };
const exclaim = (greet: () => string) => () => `${greet()}!`;

it('patches a method once for each owner, whoever asks', () => {
  const [one, other] = [{ greet: () => 'a' }, { greet: () => 'b' }];
  for (const owner of [one, one, other]) patcherOf('A test', PEER)('Greeter', owner, 'greet', exclaim);
  expect([one.greet(), other.greet()]).toEqual(['a!', 'b!']);
});

it.each([{}, undefined])('names the package and its version where the target is missing from %j', (owner: any) => {
  const patch = () => patcherOf('A test', PEER)('Greeter', owner, 'greet', exclaim);
  expectFault(patch, 'PEER_UNSUPPORTED', 'needs tsyringe', 'but 4.', 'lacks Greeter.greet');
});

it('refuses a temporary patch of a method that is missing', () => {
  const patch = () => withTemporaryPatches('A test', PEER, {} as any, { greet: () => 'a' }, () => undefined);
  expectFault(patch, 'PEER_UNSUPPORTED', 'needs tsyringe', 'lacks greet');
});
