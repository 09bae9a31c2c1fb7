import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Handle, tableOf } from '../registry/index.js';
import { isData, KindError } from '../support/index.js';
import { breakingChanges } from './stored-changes.js';
import { type Snapshot, takeSnapshot } from './stored-shape.js';

/**
 * Compares how a kind is stored with a snapshot in a JSON file. Throws a `KindError` that names each field and tag that
 * changed with no alias or upgrade. Otherwise it brings the file up to date, unless the variable `CI` is set.
 *
 * It notices a removed field, tag, alias or upgrade step, a changed discriminator, a field of another type, and a newly
 * required field without a default, also in nested classes and kinds. It knows a scalar only by its class's name, its
 * JSON type and whether it has `store`. It misses a field without a decorator or a default if that is written with
 * `declare`, or compiled without `useDefineForClassFields`.
 *
 * @example `it('still opens old rows', () => assertStoredShape(Providers, 'test/providers.shape.json'));`
 */
export function assertStoredShape(kind: Handle, file: string): void {
  const table = tableOf(kind, 'assertStoredShape');
  const { snapshot, tables } = takeSnapshot(table);
  const mayWrite = ['', '0', 'false'].includes(process.env.CI ?? '');
  const old = existsSync(file) ? readSnapshot(file) : undefined;
  if (!old && !mayWrite) {
    throw new KindError(
      'SNAPSHOT_MISSING',
      `${file} does not exist. Run this test outside CI, and commit the file that it writes.`,
    );
  }
  const changes = old ? breakingChanges(old, snapshot, tables) : [];
  if (changes.length > 0) {
    const heading = `The stored shape of ${table.name} changed, so that old values would not open whole. If there are none, delete ${file}.`;
    throw new KindError('STORED_SHAPE_CHANGED', [heading, ...changes].join('\n  - '));
  }
  if (!mayWrite || isDeepStrictEqual(old, JSON.parse(JSON.stringify(snapshot)))) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${JSON.stringify(snapshot, undefined, 2)}\n`);
}

function readSnapshot(file: string): Snapshot {
  const text = readFileSync(file, 'utf8');
  let cause: unknown;
  try {
    const snapshot = JSON.parse(text) as Snapshot;
    if (isData(snapshot.kinds[snapshot.root]?.variants) && isData(snapshot.classes)) return snapshot;
  } catch (error) {
    cause = error;
  }
  throw new KindError(
    'SNAPSHOT_INVALID',
    `${file} is not a snapshot that assertStoredShape wrote. Restore it from version control.`,
    { cause },
  );
}
