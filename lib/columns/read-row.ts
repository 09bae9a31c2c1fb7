import { DATE_FORM, keepInput, rawTags } from '../model/index.js';
import { entriesByTag, type VariantEntry } from '../registry/index.js';
import { openStored, storedVersionOf, upgradeStored, VERSION_KEY } from '../stored-form/index.js';
import {
  type Data,
  DecodeError,
  describe,
  didYouMean,
  isPlainObject,
  type Issue,
  quote,
  quoteAll,
  readKey,
  writeOwnKey,
} from '../support/index.js';
import { fromCell } from './cells.js';
import { jsonFromColumn } from './dollar-keys.js';
import type { MappedField, Mapping } from './mapping.js';
import type { Status } from './types.js';
import { JSON_DATA, UNKNOWN, type ValueSort, type ValueType } from './value-types.js';

/** One row, from a client or from a store. */
export interface RowSource {
  /** A column's value, for a field of some type. */
  cell(column: string, type: ValueType): unknown;
  /** What messages call a column. */
  label(column: string): string;
}

/** The state in a row. */
export interface OpenedRow {
  readonly state: object;
  readonly entry: VariantEntry;
  /** The row as the stored form, with each value spelt as the row has it. */
  readonly stored: Data;
  /** Whether an upgrade step has run on any part of it. */
  readonly isOutdated: boolean;
}

const HINTS: Partial<Record<ValueSort, string>> = {
  number: ' Beyond 2^53, declare a bigint or a decimal.',
  string: ' For a time, declare a Date.',
  date: ` A date is read from a timestamp, or from ${DATE_FORM}.`,
};

/** Builds the variant that a row holds. */
export function readRow(mapping: Mapping, source: RowSource): OpenedRow {
  return new RowReader(mapping, source).read();
}

/** The stored form of a column's value: `null` for `NULL`, and `undefined` where it does not fit the type. */
export function cellIn(mapping: Mapping, source: RowSource, column: string, type: ValueType): unknown {
  let cell = source.cell(column, type);
  if (typeof cell === 'string' && (type.sort === 'json' || mapping.isJsonText(column))) {
    try {
      cell = JSON.parse(cell);
    } catch {
      // The engine's message quotes the text, which may be secret.
      return undefined;
    }
  }
  return cell === null || cell === undefined ? null : fromCell(jsonFromColumn(cell) as NonNullable<unknown>, type);
}

class RowReader {
  /** The keys in the `rest` column that the tag or a field's own column overrides. They are written back unchanged. */
  private displaced: Data | undefined;

  constructor(
    private readonly mapping: Mapping,
    private readonly source: RowSource,
  ) {}

  read(): OpenedRow {
    const { table } = this.mapping;
    const status = this.readStatus();
    const known = this.mapping.entryOf(status);
    const stored = this.readRest();
    // An unknown status may be spelt like a tag, and must not open as that variant.
    const text = String(status);
    const tag = known?.tag ?? (entriesByTag(table).has(text) ? JSON.stringify(text) : text);
    this.put(stored, table.discriminator, tag);

    const upgraded = (stored[VERSION_KEY] ?? 0) === storedVersionOf(table) ? undefined : this.upgrade(stored, known);
    const entry = upgraded?.entry ?? known ?? table.fallback ?? this.refuseStatus(text);
    const whole = upgraded?.stored ?? stored;
    for (const field of this.mapping.fieldsOf(entry)) {
      if (field.column !== undefined && !upgraded?.hasSeen(field))
        this.put(whole, field.storedKey, this.readField(field));
      if (field.whenNull === 'required' && (readKey(whole, field.storedKey) ?? null) === null)
        this.refuseMissing(field);
    }

    const { value, isOutdated } = this.withColumnPaths(entry, () => openStored(table, whole));
    if (this.displaced) keepInput(value, { displaced: this.displaced });
    if (!known && !upgraded && status !== tag) {
      keepInput(value, { status });
      rawTags.set(value, text);
    }
    return { state: value, entry, stored: whole, isOutdated: isOutdated || upgraded !== undefined };
  }

  /**
   * Runs the upgrade steps on an old row. They see every mapped column, since the old variant's fields are unknown, and
   * they may change the variant.
   */
  private upgrade(
    rest: Data,
    known: VariantEntry | undefined,
  ): { entry: VariantEntry; stored: Data; hasSeen(field: MappedField): boolean } | undefined {
    const { mapping } = this;
    const own = known ? mapping.fieldsOf(known) : [];
    const old = { ...rest };
    const fromColumns = new Set<string>();
    const mismatches = new Set<string>();
    for (const field of [...own, ...mapping.allFields()]) {
      const { column, storedKey, type } = field;
      if (column === undefined || fromColumns.has(storedKey)) continue;
      if (Object.hasOwn(rest, storedKey) && !own.includes(field)) continue;
      const value = cellIn(mapping, this.source, column, type);
      if (value === undefined && own.includes(field)) this.refuseMismatch(field);
      if (value === undefined) mismatches.add(storedKey);
      if (value === null || value === undefined) continue;
      writeOwnKey(old, storedKey, value);
      fromColumns.add(storedKey);
    }

    const stored = this.withColumnPaths(known, () => upgradeStored(mapping.table, old));
    const entry = entriesByTag(mapping.table).get(stored[mapping.table.discriminator] as string);
    if (!entry || stored === old) return undefined;
    // The steps saw an unreadable column as empty, and writing their result would overwrite it.
    const unread = mapping
      .fieldsOf(entry)
      .find(({ storedKey }) => mismatches.has(storedKey) && !fromColumns.has(storedKey));
    if (unread) this.refuseMismatch(unread);
    for (const key of fromColumns) {
      if (Object.hasOwn(rest, key)) writeOwnKey((this.displaced ??= {}), key, rest[key]);
      if (!mapping.fieldsOf(entry).some(({ storedKey }) => storedKey === key)) delete stored[key];
    }
    return {
      entry,
      stored,
      hasSeen: ({ storedKey }) => fromColumns.has(storedKey) || Object.hasOwn(stored, storedKey),
    };
  }

  private put(stored: Data, key: string, value: unknown): void {
    if (Object.hasOwn(stored, key)) {
      writeOwnKey((this.displaced ??= {}), key, stored[key]);
      delete stored[key];
    }
    if (value !== undefined) writeOwnKey(stored, key, value);
  }

  private readStatus(): Status {
    const { tag, table } = this.mapping;
    const cell = this.source.cell(tag, UNKNOWN);
    if (typeof cell === 'string' || typeof cell === 'number') return cell;
    if (typeof cell === 'bigint') return String(cell);
    const cure = cell === undefined ? 'Select it, or correct `tag`.' : 'Give the row a status, or correct `tag`.';
    const problem = cell === undefined ? 'is missing' : `is ${cell === null ? 'NULL' : describe(cell)}`;
    return this.refuse(
      tag,
      cell === null || cell === undefined ? 'missingTag' : 'invalidTag',
      `${problem}, but must hold a status of ${table.name}`,
      cure,
    );
  }

  private readRest(): Data {
    const { rest } = this.mapping;
    const data = rest === undefined ? null : cellIn(this.mapping, this.source, rest, JSON_DATA);
    if (data === null || isPlainObject(data)) return { ...data };
    return this.refuse(rest as string, 'wrongType', 'must hold a JSON object', 'Mend the row, or correct `rest`.');
  }

  private readField(field: MappedField): unknown {
    const value = cellIn(this.mapping, this.source, field.column as string, field.type);
    if (value === null) return field.whenNull === 'null' ? null : undefined;
    return value === undefined ? this.refuseMismatch(field) : value;
  }

  private refuseMismatch({ column, type, name }: MappedField): never {
    const given = describe(this.source.cell(column as string, type));
    const hint = HINTS[type.sort] ?? '';
    const expected = type.sort === 'json' ? 'JSON' : (type.scalar?.expected ?? 'plain data');
    const problem = `holds ${given} that ${name} cannot take, since that is declared as ${expected}`;
    return this.refuse(
      column as string,
      'wrongType',
      problem,
      `Mend the row, or change the field's declaration.${hint}`,
    );
  }

  private refuseStatus(status: string): never {
    const { mapping } = this;
    const known = mapping.table.entries.flatMap((entry) => mapping.statusesOf(entry).map(String));
    const cure = `Mend the row, list its status in \`values\`, or give ${mapping.table.name} a fallback variant.`;
    const problem = `holds ${quote(status)}, but must be one of ${quoteAll(known)}`;
    return this.refuse(mapping.tag, 'unknownTag', problem, cure + didYouMean(status, known));
  }

  private refuseMissing({ column, key, name }: MappedField): never {
    const isUnselected = column !== undefined && this.source.cell(column, UNKNOWN) === undefined;
    const problem = column === undefined ? `lacks ${quote(key)}` : isUnselected ? 'is missing' : 'is NULL';
    const cure = `${isUnselected ? 'Select the column' : 'Fill it in'}, or give the field a default or @IsOptional().`;
    return this.refuse(
      column ?? (this.mapping.rest as string),
      'isDefined',
      `${problem}, but ${name} is required`,
      cure,
    );
  }

  private refuse(column: string, code: string, problem: string, cure: string): never {
    const issue = { path: [column], code, message: `${column} ${problem}` };
    throw new DecodeError('STORED_COLUMN_INVALID', `${this.source.label(column)} ${problem}. ${cure}`, [issue]);
  }

  /** Runs work, and rewrites the paths in its `DecodeError` from fields to columns. */
  private withColumnPaths<T>(entry: VariantEntry | undefined, work: () => T): T {
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof DecodeError)) throw cause;
      const { rest, tag } = this.mapping;
      const fields = entry ? this.mapping.fieldsOf(entry) : [];
      const issues = cause.issues.map(({ path, ...issue }): Issue => {
        const column = fields.find(({ key }) => key === path[0])?.column;
        return { ...issue, path: column === undefined ? [rest ?? tag, ...path] : [column, ...path.slice(1)] };
      });
      const label = this.source.label(issues[0]?.path[0] as string);
      if (cause.code === 'STORED_TOO_NEW') {
        throw new DecodeError(cause.code, `${label} was written by newer code. ${cause.message}`, issues, { cause });
      }
      const message = `${label} holds a value that does not open. Mend the row, or change the field's declaration. ${cause.message}`;
      throw new DecodeError('STORED_COLUMN_INVALID', message, issues, { cause });
    }
  }
}
