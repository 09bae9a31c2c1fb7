import { EncodeAbort } from '../codec-runtime/index.js';
import { entriesByTag, type KindTable, type Upgrade } from '../registry/index.js';
import {
  type Data,
  DefinitionError,
  describe,
  isPlainObject,
  isStackOverflow,
  perObject,
  quote,
} from '../support/index.js';
import { KEPT, MARKS, RAW_TAG, VERSION_KEY } from './format.js';
import type { RestoreRun } from './restore-run.js';
import { StepData } from './step-data.js';
import { kindsWithin, tagsRetaggedBy, upgradesOf } from './versions.js';

/** The code of the issue for a value that a later release of the program stored. */
export const NEWER_VERSION = 'newerVersion';

/**
 * Brings a stored variant to its kind's version. The variants in its fields keep theirs until their own turn. Gives
 * the same object where there is nothing to do, and `undefined` after reporting a fault.
 */
export function upgrade(table: KindTable, stored: Data, run: RestoreRun): Data | undefined {
  const steps = upgradesOf(table);
  const version = stored[VERSION_KEY] === undefined ? 0 : (stored[VERSION_KEY] as number);
  if (version === steps.length) return stored;
  if (!Number.isSafeInteger(version) || version < 0) {
    return void run.refuse('invalidEncoding', 'must be a whole number', VERSION_KEY);
  }
  if (version > steps.length) {
    const message = `is of version ${version}, and this program knows ${table.name} only up to ${steps.length}. Read it with the newer program`;
    return void run.refuse(NEWER_VERSION, message);
  }
  const tag = stored[table.discriminator];
  const isAwaited = (step: Upgrade): boolean => tagsRetaggedBy(table, step).includes(tag as string);
  if (!isKnown(table, tag) && !steps.slice(version).some(isAwaited)) return stored;
  try {
    return runSteps(table, stored, version, run);
  } catch (error) {
    if (!(error instanceof EncodeAbort)) throw error;
    run.add({ path: error.path, code: error.code, message: error.message, lacksSubject: true, cause: error.cause });
    return undefined;
  }
}

/** The `$` keys that are not a user's in a kind's values. Kinds with the same `id` spell their data alike for a step. */
const formatKeysOf = perObject((table: KindTable) => {
  const discriminators = [table, ...kindsWithin(table)].map((kind) => kind.discriminator);
  const keys = [...new Set([...MARKS, ...discriminators.filter((key) => key.startsWith('$'))])].sort();
  return { keys, id: JSON.stringify(keys) };
});

function runSteps(table: KindTable, stored: Data, version: number, run: RestoreRun): Data {
  const { discriminator } = table;
  const { keys, id } = formatKeysOf(table);
  const data = new StepData(keys, run.deepPartsUnder(id));
  const { [VERSION_KEY]: _version, [RAW_TAG]: rawTag, [KEPT]: kept, ...fields } = stored;
  const oldTag = currentTag(table, fields[discriminator]);
  let row: Data = { ...fields, [discriminator]: oldTag };
  for (const [at, step] of upgradesOf(table).entries()) {
    if (at >= version) row = runStep(table, step, `upgrades[${at}] of ${table.name}`, row, data);
  }
  // Where a step has changed the tag, a fallback's raw tag and kept keys are dropped.
  if (row[discriminator] !== oldTag) return row;
  return { ...row, ...(rawTag !== undefined && { [RAW_TAG]: rawTag }), ...(kept !== undefined && { [KEPT]: kept }) };
}

function runStep(table: KindTable, step: Upgrade, name: string, row: Data, data: StepData): Data {
  const { discriminator } = table;
  const oldTag = row[discriminator] as string;
  const mayRetag = typeof step !== 'function';
  if (mayRetag && !tagsRetaggedBy(table, step).includes(oldTag)) return row;
  const opened = data.openRow(row);
  let result: unknown;
  try {
    result = mayRetag ? step.run(opened) : step(opened);
  } catch (cause) {
    if (isStackOverflow(cause)) throw cause;
    throw new EncodeAbort('upgradeFailed', `was refused by ${name}, which threw`, { cause });
  }
  if (!isPlainObject(result) || typeof result[discriminator] !== 'string') {
    const given = isPlainObject(result) ? `a row without ${quote(discriminator)}` : describe(result);
    const message = `${name} returned ${given}. Return the tag and the fields in a plain object: { ...row }.`;
    throw new DefinitionError('UPGRADE_WRONG_RESULT', message);
  }
  const tag = currentTag(table, result[discriminator]) as string;
  if (tag !== oldTag && !mayRetag) {
    const message = `${name} changed the tag ${quote(oldTag)} to ${quote(tag)}. Write it as { retags: [${quote(oldTag)}], run }.`;
    throw new DefinitionError('UPGRADE_CHANGED_TAG', message);
  }
  // A step that spreads a nested value into the row brings that value's marks along.
  const fields = Object.entries(result).filter(([key]) => !MARKS.includes(key));
  return data.close({ ...Object.fromEntries(fields), [discriminator]: tag }, row) as Data;
}

function isKnown(table: KindTable, tag: unknown): boolean {
  return entriesByTag(table).has(tag as string);
}

function currentTag(table: KindTable, tag: unknown): unknown {
  return entriesByTag(table).get(tag as string)?.tag ?? tag;
}
