import { isErrorVariant, keptInputs } from '../model/index.js';
import type { VariantEntry } from '../registry/index.js';
import { KEPT, markerOf, openStored, RAW_TAG, UNDEFINED } from '../stored-form/index.js';
import { type Data, EncodeError, isPlainObject, quote, quoteAll, readKey, writeOwnKey } from '../support/index.js';
import { toCell } from './cells.js';
import { jsonForColumn } from './dollar-keys.js';
import type { MappedField, Mapping } from './mapping.js';
import type { Status } from './types.js';

/** A state, taken apart for the columns that it writes. */
interface RowParts {
  readonly status: Status;
  /** The fields that have columns, each with its value as a client takes it. */
  readonly cells: readonly { readonly field: MappedField; readonly column: string; readonly cell: unknown }[];
  /** The columns of other variants that become `NULL`. */
  readonly cleared: readonly string[];
  /** The stored form of all else. */
  readonly rest: Data;
}

/**
 * Takes a state apart, or throws an `EncodeError` where it would not come back from its row.
 *
 * @param stored - The stored form of the state.
 * @param label - What messages call a column.
 */
export function splitState(
  mapping: Mapping,
  entry: VariantEntry,
  state: object,
  stored: Data,
  label: (column: string) => string,
): RowParts {
  const refuse = (column: string, problem: string): never => {
    throw new EncodeError('COLUMN_VALUE_REFUSED', `${label(column)} cannot be written: ${problem}`);
  };
  const { storedTag, status: rawStatus, displaced } = keptInputs.get(state) ?? {};
  const status = rawStatus ?? storedTag ?? (mapping.statusesOf(entry)[0] as Status);
  if (storedTag !== undefined && mapping.entryOf(status)) {
    refuse(mapping.tag, `the unknown tag ${quote(storedTag)} of this ${entry.name} is the status of another variant.`);
  }

  const cells: RowParts['cells'][number][] = [];
  for (const field of mapping.fieldsOf(entry)) {
    const { column, name, storedKey, whenNull } = field;
    const value = readKey(stored, storedKey);
    const isEmpty = value === null || value === undefined || (isPlainObject(value) && markerOf(value) === UNDEFINED);
    if (isEmpty && whenNull === 'required') {
      refuse(
        column ?? (mapping.rest as string),
        `${name} is required, and has no value. Set it, or give it @IsOptional().`,
      );
    }
    if (column === undefined) continue;
    if (isEmpty && whenNull === 'default') {
      refuse(column, `${name} has no value, and NULL would come back as its default. Set it, or declare it nullable.`);
    }
    const cell = isEmpty ? null : toCell(value, field.type);
    if (cell === undefined) refuse(column, `${name} ${typeMismatchOf(field)}`);
    cells.push({ field, column, cell });
  }

  const rest = restOf(stored, mapping.table.discriminator, cells);
  if (mapping.rest === undefined && isErrorVariant(state)) dropWhatReturns(rest, stored, entry, state);
  if (mapping.rest === undefined && Object.keys(rest).length > 0) {
    const isInput = RAW_TAG in rest || KEPT in rest;
    const lost = isInput ? 'the unknown input that it came from' : quoteAll(Object.keys(rest));
    // No validator is suggested for an error's `message`, since that would expose it in responses.
    const isMessage = isErrorVariant(state) && Object.keys(rest).join() === 'message';
    const listing = isMessage ? 'List it' : 'Give each such field a validator and list it';
    const cure = isInput ? 'Name' : `${listing} in \`fields\`, or name`;
    throw new EncodeError(
      'FIELD_WITHOUT_COLUMN',
      `This ${entry.name} holds ${lost}, which no column would keep. ${cure} a JSON column as \`rest\`.`,
    );
  }
  // Nothing is cleared for an unknown variant, since it may use any column.
  const cleared =
    storedTag === undefined ? mapping.cleared.filter((name) => !cells.some(({ column }) => column === name)) : [];
  return { status, cells, cleared, rest: displaced ? { ...displaced, ...rest } : rest };
}

/** The row that a client writes for the parts of a state. */
export function rowOfParts(mapping: Mapping, { status, cells, cleared, rest }: RowParts): Data {
  const row: Data = {};
  const put = (column: string, cell: unknown): void => {
    const value = jsonForColumn(cell);
    writeOwnKey(row, column, value !== null && mapping.isJsonText(column) ? JSON.stringify(value) : value);
  };
  put(mapping.tag, status);
  for (const { column, cell } of cells) put(column, cell);
  for (const column of cleared) put(column, null);
  if (mapping.rest !== undefined) put(mapping.rest, rest);
  return row;
}

/** The stored form, without what a row holds in another way. */
function restOf(stored: Data, discriminator: string, cells: RowParts['cells']): Data {
  const rest: Data = {};
  for (const key of Object.keys(stored)) {
    const isElsewhere = key === discriminator || key === KEPT || cells.some(({ field }) => field.storedKey === key);
    if (!isElsewhere) writeOwnKey(rest, key, stored[key]);
  }
  if (stored[KEPT] === undefined) return rest;
  const { status: _status, displaced: _displaced, ...kept } = stored[KEPT] as Data;
  return Object.keys(kept).length > 0 ? { ...rest, [KEPT]: kept } : rest;
}

/** An error's name and message need no column if its constructor sets the same ones when the row is opened. */
function dropWhatReturns(rest: Data, stored: Data, { table }: VariantEntry, error: object): void {
  for (const key of ['name', 'message'].filter((key) => Object.hasOwn(rest, key))) {
    const { [key]: _, ...others } = stored;
    if (Reflect.get(openStored(table, others).value, key) === Reflect.get(error, key)) delete rest[key];
  }
}

function typeMismatchOf({ type: { sort, scalar } }: MappedField): string {
  if (sort === 'unknown')
    return 'holds a bigint, an invalid date or half of a character. Declare a bigint with @Holds(() => BigInt).';
  const expected =
    sort === 'json' ? 'an object or an array' : sort === 'string' ? 'well-formed text' : scalar?.expected;
  return `must be ${sort === 'bigint' ? 'a bigint' : expected}, as it is declared. Give it that, or change the declaration.`;
}
