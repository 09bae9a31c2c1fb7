import { type Collection, keepInput, type ScalarType } from '../model/index.js';
import { entriesByTag, type KindTable } from '../registry/index.js';
import { errorOf, readRoot, rethrowUnlessFromInput } from '../codec-runtime/index.js';
import { type Data, type DecodeError, describe, isData, isPlainObject } from '../support/index.js';
import { ANYTHING, declaredScalarFor, type Expected, isLoneMember, memberOf } from './expected.js';
import {
  entriesUnder,
  markedCollections,
  markedScalars,
  markerOf,
  OBJECT,
  UNDEFINED,
  VARIANT,
  VERSION_KEY,
} from './format.js';
import { Opening, type Surroundings } from './opening.js';
import { describeExpected, fromBareJson, MISFIT } from './plain-json.js';
import { restorePlain } from './restore-fields.js';
import { restoreClass, restoreSubtype, restoreVariant } from './restore-instance.js';
import { NEWER_VERSION, upgrade } from './upgrade.js';
import { storedVersionOf } from './versions.js';

/** Reads a variant from the stored form, and tells whether it or a variant inside it needed an upgrade. */
export function openStored(
  table: KindTable,
  stored: unknown,
  validates?: boolean,
): { value: object; isOutdated: boolean } {
  const run = new Opening(validates);
  const value = readRoot({ read: () => restoreVariant(table, stored, run, 1) }, stored, run) as object;
  if (run.count === 0) return { value, isOutdated: run.isOutdated };
  throw refusalOf(table, run);
}

/** Takes a stored variant through the steps that it lacks, and builds nothing. Gives the same object where none applies. */
export function upgradeStored(table: KindTable, stored: Data): Data {
  const run = new Opening();
  const upgraded = readRoot({ read: () => upgrade(table, stored, run) }, stored, run) as Data;
  if (run.count > 0) throw refusalOf(table, run);
  return upgraded === stored ? stored : { ...upgraded, [VERSION_KEY]: storedVersionOf(table) };
}

function refusalOf(table: KindTable, run: Opening): DecodeError {
  const isNewer = run.issues.some(({ code }) => code === NEWER_VERSION);
  return errorOf(
    run,
    `The stored value cannot be opened as ${table.name}.`,
    isNewer ? 'STORED_TOO_NEW' : 'STORED_INVALID',
  );
}

/**
 * Restores what stands under one key.
 *
 * @param depth - That of the object or collection which has the key.
 */
export function restoreAt(
  key: string | number,
  stored: unknown,
  expected: Expected,
  around: Surroundings,
  depth: number,
): unknown {
  const { run } = around;
  const mark = run.count;
  const value = run.full ? undefined : restorerOf(stored, expected, run, depth)(stored, expected, around, depth + 1);
  if (run.count !== mark) run.nest(mark, key);
  return value;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `restorerOf` has looked at what is stored.
type Restorer = (stored: any, expected: any, around: Surroundings, depth: number) => unknown;

/** Chooses how to restore a value. It only chooses, so that its large frame is off the stack while deep data is read. */
function restorerOf(stored: unknown, expected: Expected, run: Opening, holderDepth: number): Restorer {
  if (stored === null || stored === undefined) return () => stored;
  if (declaredScalarFor(stored, expected)) return restoreDeclared;
  if (typeof stored !== 'object') return convert;
  // An encoded primitive may stand one level below the deepest object.
  run.enter(holderDepth);
  if (Array.isArray(stored)) return restoreArray;
  if (!isPlainObject(stored))
    return () => void run.refuse('invalidEncoding', `must be JSON, but is ${describe(stored)}`);
  const { shape, staysPlain } = expected;
  const isTagged = shape.is === 'kind' && Object.hasOwn(stored, shape.table.discriminator);
  const marker = isTagged ? undefined : markerOf(stored);
  // An encoding opens as what it says, whatever is expected: only `toStored` writes one.
  if (marker === UNDEFINED) return () => undefined;
  if (marker === OBJECT) return restoreWrapped;
  if (marker === VARIANT) return restoreSibling;
  if (marker) return markedScalars.has(marker) ? restoreMarkedScalar : restoreCollection;
  if (shape.is === 'kind') return isTagged || !expected.isChosen ? restoreOfKind : restoreRecord;
  if (isLoneMember(stored, expected)) return restoreLoneMember;
  if (shape.is === 'class' && !staysPlain) return restoreOfClass;
  return shape.is === 'subtypes' && !staysPlain ? restoreOfSubtypes : restoreRecord;
}

const restoreOfKind: Restorer = (stored, { shape }, { run }, depth) => restoreVariant(shape.table, stored, run, depth);
const restoreOfClass: Restorer = (stored, { shape }, around, depth) =>
  restoreClass(stored, shape.target, around, depth);
const restoreOfSubtypes: Restorer = (stored, { shape }, around, depth) => restoreSubtype(stored, shape, around, depth);

function restoreRecord(stored: Data, expected: Expected, around: Surroundings, depth: number): unknown {
  return convert(restorePlain(stored, expected, around, depth), expected, around);
}

function restoreLoneMember(stored: Data, expected: Expected, around: Surroundings, depth: number): unknown {
  if (expected.isStrict && around.run.validates && !around.isForeign) return refuseMisfit(stored, expected, around);
  const member = memberOf(expected);
  return restorerOf(stored, member, around.run, depth - 1)(stored, member, around, depth);
}

function restoreArray(stored: unknown[], expected: Expected, around: Surroundings, depth: number): unknown {
  const member = memberOf(expected);
  const restored = stored.slice();
  for (let at = 0; at < stored.length; at++) restored[at] = restoreAt(at, stored[at], member, around, depth);
  return convert(restored, expected, around);
}

function malformed(marker: string, { run }: Surroundings): undefined {
  return void run.refuse('invalidEncoding', `is a malformed ${marker}`);
}

function restoreMarkedScalar(stored: Data, _: Expected, around: Surroundings): unknown {
  const marker = markerOf(stored) as string;
  return markedScalars.get(marker)?.restore(stored[marker]) ?? malformed(marker, around);
}

function restoreWrapped({ [OBJECT]: content }: Data, expected: Expected, around: Surroundings, depth: number): unknown {
  if (!isData(content)) return malformed(OBJECT, around);
  const fields = restorePlain(content, 'element' in expected.shape ? ANYTHING : expected, around, depth);
  if (around.isForeign && expected.shape.is === 'any') keepInput(fields, { isWrapped: true });
  return fields;
}

function restoreSibling({ [VARIANT]: content }: Data, _: Expected, around: Surroundings, depth: number): unknown {
  const { table } = around.entry;
  const isKnown = isData(content) && entriesByTag(table).has(content[table.discriminator] as string);
  if (isKnown || !around.isForeign)
    return restoreVariant(table, content, around.run, depth) ?? malformed(VARIANT, around);
  // In foreign data it may belong to the kind of some variant in between.
  const holder = {};
  keepInput(holder, { marks: { [VARIANT]: restoreUndeclared(content, around, depth) } });
  return holder;
}

function restoreCollection(stored: Data, expected: Expected, around: Surroundings, depth: number): unknown {
  const marker = markerOf(stored) as string;
  const collection = markedCollections.get(marker) as Collection;
  const entries = entriesUnder(collection, stored[marker]);
  if (!entries) return malformed(marker, around);
  const member = memberOf(expected);
  const restored: unknown = collection.create();
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at] as readonly unknown[];
    const key = restoreAt(at, entry[0], ANYTHING, around, depth);
    collection.add(restored, key, restoreAt(at, entry[1], member, around, depth));
  }
  return restored;
}

function restoreUndeclared(stored: unknown, around: Surroundings, depth: number): unknown {
  return restorerOf(stored, ANYTHING, around.run, depth - 1)(stored, ANYTHING, around, depth);
}

/** Restores a scalar that is stored as bare JSON. */
function restoreDeclared(stored: unknown, expected: Expected, around: Surroundings, depth: number): unknown {
  const scalar = declaredScalarFor(stored, expected) as ScalarType;
  const { run } = around;
  const mark = run.count;
  const json = restoreUndeclared(stored, around, depth);
  // A date may have been stored in its own encoding before the field declared a scalar for it.
  if (json === undefined || run.count !== mark || (typeof json === 'object' && !isPlainObject(json) && scalar.is(json)))
    return json;
  try {
    return scalar.restore(json) ?? void run.refuse(scalar.code, `must be ${scalar.expected}`);
  } catch (cause) {
    rethrowUnlessFromInput(cause);
    // What was thrown over a secret may quote it.
    return void run.refuse(scalar.code, 'was refused by its scalar, which threw', undefined, scalar.encode && cause);
  }
}

function convert(json: unknown, expected: Expected, around: Surroundings): unknown {
  const value = fromBareJson(json, expected);
  if (value !== MISFIT) return value;
  // Validators and `@Type` speak of input. A program may have set anything else, and that opens as it was written.
  if (!around.isForeign && (expected.isEnforced || around.run.validates)) refuseMisfit(json, expected, around);
  return json;
}

function refuseMisfit(json: unknown, expected: Expected, { run }: Surroundings): void {
  run.refuse('wrongType', `must be ${describeExpected(expected)}, but is ${describe(json)}`);
}
