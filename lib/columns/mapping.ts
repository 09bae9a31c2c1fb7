import { blankOf, declaredKeysOf, isErrorClass, modelOf } from '../model/index.js';
import { type KindTable, tagsOf, type VariantEntry } from '../registry/index.js';
import { declares, escapeKey, storedVersionOf } from '../stored-form/index.js';
import {
  type Data,
  type DefinitionFault,
  invalidOption,
  isBehaviour,
  optionFaults,
  quote,
  readKey,
  throwFaults,
} from '../support/index.js';
import { MAPPING_RULES, type MappingOptions, referenceFaults, repeatsIn, unknownNames } from './options.js';
import { type WhenNull, whenNullOf } from './presence.js';
import type { Status } from './types.js';
import { type ValueType, valueTypeOf } from './value-types.js';

/** A field of one variant, and where a row keeps it. */
export interface MappedField {
  readonly key: string;
  /** Its key in the stored form. */
  readonly storedKey: string;
  /** What messages call it: `Paid.cents`. */
  readonly name: string;
  /** Its own column, or `undefined` where it is in `rest`. */
  readonly column: string | undefined;
  readonly type: ValueType;
  readonly whenNull: WhenNull;
}

/** Where a row keeps the tag and the fields of a kind. Names and statuses are as the user's client has them. */
export class Mapping {
  readonly tag: string;
  readonly rest: string | undefined;
  /** Every mapped column, the tag's first. */
  readonly columns: readonly string[];
  /** The columns that become `NULL` where a state does not write them. */
  readonly cleared: readonly string[];
  private readonly columnByField: ReadonlyMap<string, string>;
  private readonly entryByStatus = new Map<string, VariantEntry>();
  private readonly knownFields: (readonly MappedField[])[] = [];

  /** Throws a `DefinitionError` that lists every fault. */
  constructor(
    readonly table: KindTable,
    private readonly options: MappingOptions,
  ) {
    const heading = `${table.name} cannot be mapped to columns.`;
    throwFaults(heading, optionFaults('columns()', options, MAPPING_RULES));
    const { tag, rest, fields = {}, clear = [] } = options;
    this.tag = tag;
    this.rest = rest;
    this.columnByField = new Map(Object.entries(fields));
    this.columns = [...new Set([tag, ...Object.values(fields), ...(rest === undefined ? [] : [rest])])];
    this.cleared = clear.map((key) => fields[key] as string);
    const statuses = table.entries.flatMap((entry) => this.statusesOf(entry));
    throwFaults(heading, [...referenceFaults(table, options, statuses), ...this.clashes(statuses), ...this.gaps()]);
    for (const entry of table.entries) {
      for (const status of this.statusesOf(entry)) this.entryByStatus.set(String(status), entry);
    }
  }

  /** The statuses that open as a variant. The first is the one that is written. */
  statusesOf(entry: VariantEntry): readonly Status[] {
    const { values } = this.options;
    return values ? ([readKey(values, entry.tag) ?? []].flat() as Status[]) : tagsOf(entry);
  }

  /** The variant that has a status. Clients give a number from some columns as text. */
  entryOf(status: Status): VariantEntry | undefined {
    return this.entryByStatus.get(String(status));
  }

  /** The fields that a variant declares. Their types are read on first use, when every class has loaded. */
  fieldsOf(entry: VariantEntry): readonly MappedField[] {
    return (this.knownFields[entry.index] ??= this.keysOf(entry).map((key) => {
      const initial = blankOf(entry.variant)?.defaults.get(key);
      return {
        key,
        storedKey: escapeKey(key),
        name: `${entry.name}.${key}`,
        column: this.columnByField.get(key),
        type: valueTypeOf(entry.variant, key, initial),
        whenNull: whenNullOf(entry.variant, key, initial),
      };
    }));
  }

  /** The fields of all variants. */
  allFields(): MappedField[] {
    return this.table.entries.flatMap((entry) => this.fieldsOf(entry));
  }

  /** Whether the client gives and takes a column's JSON as text. */
  isJsonText(column: string): boolean {
    return this.options.jsonText?.includes(column) === true;
  }

  /** A column's name in the database. */
  sqlNameOf(column: string): string {
    return spelling(this.options.sqlNames, column);
  }

  /** A status as the database has it. */
  sqlValueOf(status: Status): Status {
    return spelling(this.options.sqlValues, status);
  }

  /** The status that the database's text stands for. */
  statusOfSql(text: string): string {
    const { sqlValues } = this.options;
    return (sqlValues && Object.keys(sqlValues).find((status) => sqlValues[status] === text)) ?? text;
  }

  private keysOf({ variant }: VariantEntry): string[] {
    const defaults = blankOf(variant)?.defaults;
    const mapped = [...this.columnByField.keys()].filter((key) => declares(variant, key));
    const keys = new Set([
      ...modelOf(variant).fields.keys(),
      ...(defaults?.keys() ?? declaredKeysOf(variant)),
      ...mapped,
    ]);
    // Every error inherits a name and a message, which take a column only where they are given one.
    const isOwnable = (key: string): boolean =>
      !(key in variant.prototype) ||
      (isErrorClass(variant) && mapped.includes(key) && !isBehaviour(variant.prototype, key));
    const isData = (key: string): boolean => isOwnable(key) && typeof defaults?.get(key) !== 'function';
    return [...keys].filter((key) => key !== this.table.discriminator && isData(key));
  }

  /** Faults for a column or a status that is used twice. Fields of different variants may share a column. */
  private clashes(statuses: readonly Status[]): DefinitionFault[] {
    const { table, tag, rest, columnByField } = this;
    const others = rest === undefined ? [tag] : [tag, rest];
    const columnsOf = (entry: VariantEntry): string[] =>
      this.keysOf(entry).flatMap((key) => columnByField.get(key) ?? []);
    const columns = new Set([
      ...table.entries.flatMap((entry) => repeatsIn([...others, ...columnsOf(entry)])),
      ...repeatsIn(this.columns.map((column) => this.sqlNameOf(column))),
    ]);
    const twice = new Set([
      ...repeatsIn(statuses.map(String)),
      ...repeatsIn(statuses.map((it) => String(this.sqlValueOf(it)))),
    ]);
    return [
      ...[...columns].map(
        (column) => `The column ${quote(column)} would hold two things of one row. Give each its own.`,
      ),
      ...[...twice].map((status) => `The status ${quote(status)} is given twice. Leave it to one variant.`),
    ].map(invalidOption);
  }

  /** Faults for fields that have no column, and for mapped fields that no variant declares. */
  private gaps(): DefinitionFault[] {
    const { table, columnByField } = this;
    const declared = table.entries.flatMap((entry) => this.keysOf(entry).map((key) => ({ key, owner: entry.name })));
    const undeclared = unknownNames(
      [...columnByField.keys()],
      declared.map(({ key }) => key),
      (key) =>
        `\`fields\` names ${key}, which no variant declares as a field. Remove it, or give that field a validator.`,
    );
    if (this.rest !== undefined) return undeclared;
    const lost = declared
      .filter(({ key }) => !columnByField.has(key))
      .map(
        ({ key, owner }) => `${owner}.${key} has no column. List it in \`fields\`, or name a JSON column as \`rest\`.`,
      );
    if (storedVersionOf(table) > 0) {
      lost.push(`${table.name} has upgrades, so each row must hold its version. Name a JSON column as \`rest\`.`);
    }
    return [...undeclared, ...lost.map((message) => ({ code: 'FIELD_WITHOUT_COLUMN', message }))];
  }
}

function spelling<T extends Status>(spellings: Data | undefined, own: T): T | string {
  return ((spellings && readKey(spellings, String(own))) as string | undefined) ?? own;
}
