import { rethrowUnlessFromInput } from '../codec-runtime/index.js';
import {
  addStrayKeys,
  isCreated,
  keepInput,
  keptInputs,
  modelOf,
  rawTags,
  type SubtypesShape,
  type Tagging,
  taggingOf,
} from '../model/index.js';
import { entriesByTag, type KindTable, refuseTag, type VariantEntry } from '../registry/index.js';
import { type AnyClass, type Data, describe, isBehaviour, isData, readKey } from '../support/index.js';
import { ANYTHING, expectedFieldOf } from './expected.js';
import { escapeKey, KEPT, RAW_TAG, SUBTYPE, VERSION_KEY } from './format.js';
import { restoreAt } from './from-stored.js';
import { classReaderOf, variantReaderOf } from './generate-reader.js';
import { likeDefault } from './plain-json.js';
import { rebuild } from './rebuild.js';
import { restoreFields } from './restore-fields.js';
import type { RestoreContext, RestoreRun } from './restore-run.js';
import { declares, echoesInput, strayKeysAmong } from './stray-keys.js';
import { upgrade } from './upgrade.js';

/** Restores a variant of a kind, through the upgrades that it still needs. */
export function restoreVariant(table: KindTable, given: unknown, run: RestoreRun, depth: number): unknown {
  if (!isData(given)) return run.mismatch(given, 'isObject', `must be an object, but is ${describe(given)}`) ?? null;
  const stored = upgrade(table, given, run);
  if (!stored) return given;
  const tag = stored[table.discriminator];
  const known = entriesByTag(table).get(tag as string);
  if (known && stored !== given) run.isOutdated = true;
  if (known) return restoreAs(known, stored, false, run, depth);
  // The fallback is written back as it was stored, whatever the steps made of it.
  if (table.fallback && typeof tag === 'string') return restoreAs(table.fallback, given, true, run, depth);
  run.refuse(...refuseTag(table, tag), table.discriminator);
  return stored;
}

/** Restores an instance of an ordinary class. */
export function restoreClass(stored: Data, target: AnyClass, context: RestoreContext, depth: number): unknown {
  return (
    classReaderOf(target).run(stored, context, depth) ?? restoreInstance(stored, target, undefined, [], context, depth)
  );
}

/** Restores one of the `subTypes` of a `@Type`. A plain row names it as the wire does. */
export function restoreSubtype(stored: Data, shape: SubtypesShape, context: RestoreContext, depth: number): unknown {
  const { classes, property, keepsProperty } = shape;
  const isMarked = SUBTYPE in stored;
  const target = classes.get(isMarked ? stored[SUBTYPE] : readKey(stored, property));
  if (!target) return void context.run.refuse('invalidEncoding', 'is none of the subTypes in its @Type');
  const dropsProperty = !isMarked && !keepsProperty && !declares(target, property);
  return restoreInstance(stored, target, undefined, [dropsProperty ? property : SUBTYPE], context, depth);
}

function restoreAs(entry: VariantEntry, stored: Data, isForeign: boolean, run: RestoreRun, depth: number): Data {
  const { discriminator } = entry.table;
  const context = { run, entry, isForeign, echoesInput: echoesInput(entry, stored, isForeign) };
  const usual = isForeign ? undefined : variantReaderOf(entry).run(stored, context, depth);
  if (usual) return usual;
  const beside = (mark: string): unknown =>
    mark === discriminator ? undefined : restoreAt(mark, stored[mark], ANYTHING, context, depth);
  // The version and the raw tag of a variant that this program does not know stay among its marks.
  const skipped = isForeign ? [discriminator, KEPT] : [discriminator, KEPT, RAW_TAG, VERSION_KEY];
  const value = restoreInstance(stored, entry.variant, taggingOf(entry), skipped, context, depth);
  const rawTag = isForeign ? stored[discriminator] : beside(RAW_TAG);
  if (typeof rawTag === 'string') rawTags.set(value, rawTag);
  const kept = beside(KEPT);
  if (isData(kept)) keepInput(value, kept);
  if (isForeign) keepInput(value, { storedTag: rawTag as string });
  return value;
}

function restoreInstance(
  stored: Data,
  target: AnyClass,
  tagging: Tagging | undefined,
  skipped: readonly string[],
  context: RestoreContext,
  depth: number,
): Data {
  const { run } = context;
  const siblings = (): Data => ({ ...run.plainViewOf(stored), ...(tagging && { [tagging.key]: tagging.tag }) });
  const fields = restoreFields(stored, skipped, context, depth, (key) =>
    declares(target, key) ? expectedFieldOf(target, key, siblings) : undefined,
  );
  if (tagging) delete fields[tagging.key];
  if (run.count > 0) return fields;
  try {
    const instance = rebuild(target, fields, tagging, likeDefault);
    keepUnset(fields, instance, target, context);
    addStrayKeys(instance, strayKeysAmong(Object.keys(fields), target, context));
    return instance;
  } catch (cause) {
    return refuseBuilding(cause, run) ?? fields;
  }
}

/** Reports a constructor or a `create` that threw. */
export function refuseBuilding(cause: unknown, run: RestoreRun): undefined {
  rethrowUnlessFromInput(cause);
  return void run.refuse(
    'createFailed',
    'was refused by its create option or its constructor, which threw',
    undefined,
    cause,
  );
}

/** Keeps what another release stored under the name of one of this class's methods or accessors. */
function keepUnset(fields: Data, instance: Data, target: AnyClass, { isForeign }: RestoreContext): void {
  // A `create` has been offered such a key, and a setter has taken it.
  const isTaken = (key: string): boolean => modelOf(target).fields.has(key) || isCreated(target);
  const unset = Object.keys(fields).filter((key) => isBehaviour(instance, key) && (isForeign || !isTaken(key)));
  const marks = {
    ...keptInputs.get(fields)?.marks,
    ...Object.fromEntries(unset.map((key) => [escapeKey(key), fields[key]])),
  };
  if (Object.keys(marks).length > 0) keepInput(instance, { marks });
}
