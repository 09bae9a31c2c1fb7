import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { textOf } from '../support/pages';
import { root } from '../support/processes';

it('lists exactly the error codes that the source has', () => {
  const files = readdirSync(join(root, 'lib'), { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.ts'),
  );
  const source = files.map((name) => readFileSync(join(root, 'lib', name), 'utf8')).join('\n');
  // Node's own codes begin with ERR_, and SCREAMING_SNAKE_CASE is a value of `naming`.
  const thrown = new Set([...source.matchAll(/'(?!ERR_|SCREAMING_)([A-Z]+(?:_[A-Z]+)+)'/g)].map(([, code]) => code));
  const listed = [...textOf('docs/errors.md').matchAll(/^\| `([A-Z_]+)`/gm)].map(([, code]) => code);
  expect(listed.sort()).toEqual([...thrown].sort());
});
