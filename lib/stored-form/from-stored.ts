import { errorOf, readRoot, rethrowUnlessFromInput } from '../codec-runtime/index.js';
import { type Collection, keepInput, type ScalarType } from '../model/index.js';
import { entriesByTag, type KindTable } from '../registry/index.js';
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
import { describeExpected, fromBareJson, MISFIT } from './plain-json.js';
import { restorePlain } from './restore-fields.js';
import { restoreClass, restoreSubtype, restoreVariant } from './restore-instance.js';
import { type RestoreContext, RestoreRun } from './restore-run.js';
import { NEWER_VERSION, upgrade } from './upgrade.js';
import { storedVersionOf } from './versions.js';

/** Reads a variant from the stored form, and tells whether it or a variant inside it needed an upgrade. */
export function openStored(
  table: KindTable,
  stored: unknown,
  validates?: boolean,
): { value: object; isOutdated: boolean } {
  const run = new RestoreRun(validates);
  const value = readRoot({ read: () => restoreVariant(table, stored, run, 1) }, stored, run) as object;
  if (run.count === 0) return { value, isOutdated: run.isOutdated };
  throw restoreErrorOf(table, run);
}

/** Takes a stored variant through the steps that it lacks, and builds nothing. Gives the same object where none applies. */
export function upgradeStored(table: KindTable, stored: Data): Data {
  const run = new RestoreRun();
  const upgraded = readRoot({ read: () => upgrade(table, stored, run) }, stored, run) as Data;
  if (run.count > 0) throw restoreErrorOf(table, run);
  return upgraded === stored ? stored : { ...upgraded, [VERSION_KEY]: storedVersionOf(table) };
}

function restoreErrorOf(table: KindTable, run: RestoreRun): DecodeError {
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
  context: RestoreContext,
  depth: number,
): unknown {
  const { run } = context;
  const mark = run.count;
  const value = run.full ? undefined : restorerOf(stored, expected, run, depth)(stored, expected, context, depth + 1);
  if (run.count !== mark) run.nest(mark, key);
  return value;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `restorerOf` has looked at what is stored.
type Restorer = (stored: any, expected: any, context: RestoreContext, depth: number) => unknown;

/** Chooses how to restore a value. It only chooses, so that its large frame is off the stack while deep data is read. */
function restorerOf(stored: unknown, expected: Expected, run: RestoreRun, holderDepth: number): Restorer {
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
const restoreOfClass: Restorer = (stored, { shape }, context, depth) =>
  restoreClass(stored, shape.target, context, depth);
const restoreOfSubtypes: Restorer = (stored, { shape }, context, depth) =>
  restoreSubtype(stored, shape, context, depth);

function restoreRecord(stored: Data, expected: Expected, context: RestoreContext, depth: number): unknown {
  return convert(restorePlain(stored, expected, context, depth), expected, context);
}

function restoreLoneMember(stored: Data, expected: Expected, context: RestoreContext, depth: number): unknown {
  if (expected.isStrict && context.run.validates && !context.isForeign) return refuseMisfit(stored, expected, context);
  const member = memberOf(expected);
  return restorerOf(stored, member, context.run, depth - 1)(stored, member, context, depth);
}

function restoreArray(stored: unknown[], expected: Expected, context: RestoreContext, depth: number): unknown {
  const member = memberOf(expected);
  const restored = stored.slice();
  for (let at = 0; at < stored.length; at++) restored[at] = restoreAt(at, stored[at], member, context, depth);
  return convert(restored, expected, context);
}

function malformed(marker: string, { run }: RestoreContext): undefined {
  return void run.refuse('invalidEncoding', `is a malformed ${marker}`);
}

function restoreMarkedScalar(stored: Data, _: Expected, context: RestoreContext): unknown {
  const marker = markerOf(stored) as string;
  return markedScalars.get(marker)?.restore(stored[marker]) ?? malformed(marker, context);
}

function restoreWrapped(
  { [OBJECT]: content }: Data,
  expected: Expected,
  context: RestoreContext,
  depth: number,
): unknown {
  if (!isData(content)) return malformed(OBJECT, context);
  const fields = restorePlain(content, 'element' in expected.shape ? ANYTHING : expected, context, depth);
  if (context.isForeign && expected.shape.is === 'any') keepInput(fields, { isWrapped: true });
  return fields;
}

function restoreSibling({ [VARIANT]: content }: Data, _: Expected, context: RestoreContext, depth: number): unknown {
  const { table } = context.entry;
  const isKnown = isData(content) && entriesByTag(table).has(content[table.discriminator] as string);
  if (isKnown || !context.isForeign)
    return restoreVariant(table, content, context.run, depth) ?? malformed(VARIANT, context);
  // Inside an unknown variant's data, this `$variant` may be of another kind, so it is kept as it was stored.
  const holder = {};
  keepInput(holder, { marks: { [VARIANT]: restoreUndeclared(content, context, depth) } });
  return holder;
}

function restoreCollection(stored: Data, expected: Expected, context: RestoreContext, depth: number): unknown {
  const marker = markerOf(stored) as string;
  const collection = markedCollections.get(marker) as Collection;
  const entries = entriesUnder(collection, stored[marker]);
  if (!entries) return malformed(marker, context);
  const member = memberOf(expected);
  const restored: unknown = collection.create();
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at] as readonly unknown[];
    const key = restoreAt(at, entry[0], ANYTHING, context, depth);
    collection.add(restored, key, restoreAt(at, entry[1], member, context, depth));
  }
  return restored;
}

function restoreUndeclared(stored: unknown, context: RestoreContext, depth: number): unknown {
  return restorerOf(stored, ANYTHING, context.run, depth - 1)(stored, ANYTHING, context, depth);
}

/** Restores a scalar that is stored as bare JSON. */
function restoreDeclared(stored: unknown, expected: Expected, context: RestoreContext, depth: number): unknown {
  const scalar = declaredScalarFor(stored, expected) as ScalarType;
  const { run } = context;
  const mark = run.count;
  const json = restoreUndeclared(stored, context, depth);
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

function convert(json: unknown, expected: Expected, context: RestoreContext): unknown {
  const value = fromBareJson(json, expected);
  if (value !== MISFIT) return value;
  // Validators and `@Type` speak of input. A program may have set anything else, and that opens as it was written.
  if (!context.isForeign && (expected.isEnforced || context.run.validates)) refuseMisfit(json, expected, context);
  return json;
}

function refuseMisfit(json: unknown, expected: Expected, { run }: RestoreContext): void {
  run.refuse('wrongType', `must be ${describeExpected(expected)}, but is ${describe(json)}`);
}
