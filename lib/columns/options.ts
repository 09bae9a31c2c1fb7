import { isStorable } from '../model/index.js';
import type { KindTable } from '../registry/index.js';
import {
  type DefinitionFault,
  didYouMean,
  invalidOption,
  isPlainObject,
  isSqlName,
  type OptionRule,
  quote,
} from '../support/index.js';
import type { Status } from './types.js';

/** The options of `columns`, without the types that tie them to one kind. */
export interface MappingOptions {
  readonly tag: string;
  readonly values?: Readonly<Record<string, Status | readonly Status[]>>;
  readonly fields?: Readonly<Record<string, string>>;
  readonly clear?: readonly string[];
  readonly rest?: string;
  readonly jsonText?: readonly string[];
  readonly sqlNames?: Readonly<Record<string, string>>;
  readonly sqlValues?: Readonly<Record<string, string>>;
}

const isStorableText = (value: unknown): boolean => typeof value === 'string' && isStorable(value);
const isStatus = (value: unknown): boolean => Number.isSafeInteger(value) || isStorableText(value);
const isStatusList = (value: unknown): boolean => [value].flat().length > 0 && [value].flat().every(isStatus);
const isListOf = (isMember: (member: unknown) => boolean) => (value: unknown) =>
  Array.isArray(value) && value.every(isMember);
const isRecordOf = (isMember: (member: unknown) => boolean) => (value: unknown) =>
  isPlainObject(value) && Object.values(value).every(isMember);

/** The form of each option. */
export const MAPPING_RULES: Record<keyof MappingOptions, OptionRule> = {
  tag: { expected: "a column's name", accepts: isSqlName, isRequired: true },
  values: {
    expected: 'an object with text, a whole number or a list of those for each tag',
    accepts: isRecordOf(isStatusList),
  },
  fields: { expected: "an object with a column's name for each field", accepts: isRecordOf(isSqlName) },
  clear: { expected: 'a list of fields', accepts: isListOf(isSqlName) },
  rest: { expected: "a column's name", accepts: isSqlName },
  jsonText: { expected: 'a list of columns', accepts: isListOf(isSqlName) },
  sqlNames: { expected: "an object with the database's name for each column", accepts: isRecordOf(isSqlName) },
  sqlValues: { expected: "an object with the database's text for each status", accepts: isRecordOf(isStorableText) },
};

/** The names in well-formed options that refer to nothing. */
export function referenceFaults(
  table: KindTable,
  options: MappingOptions,
  statuses: readonly Status[],
): DefinitionFault[] {
  const { tag, values, fields = {}, clear = [], rest, jsonText = [], sqlNames = {}, sqlValues = {} } = options;
  const columns = [...Object.values(fields), ...(rest === undefined ? [] : [rest])];
  const missing = values ? table.tags.filter((known) => !Object.hasOwn(values, known)) : [];
  return [
    ...unknownNames(Object.keys(values ?? {}), table.tags, (name) => `\`values\` names ${name}, which is no tag.`),
    ...missing.map((name) => invalidOption(`\`values\` lacks the tag ${quote(name)}. Give it a status.`)),
    ...unknownNames(clear, Object.keys(fields), (name) => `\`clear\` names ${name}, which is no key of \`fields\`.`),
    ...unknownNames(jsonText, columns, (name) => `\`jsonText\` names ${name}, which is no column of a field.`),
    ...unknownNames(
      Object.keys(sqlNames),
      [tag, ...columns],
      (name) => `\`sqlNames\` names ${name}, which is not mapped.`,
    ),
    ...unknownNames(
      Object.keys(sqlValues),
      statuses.map(String),
      (name) => `\`sqlValues\` names ${name}, which is no status.`,
    ),
  ];
}

/** A fault for each name that is not among the known ones. */
export function unknownNames(
  names: readonly string[],
  known: readonly string[],
  problem: (quoted: string) => string,
): DefinitionFault[] {
  return names
    .filter((name) => !known.includes(name))
    .map((name) => invalidOption(problem(quote(name)) + didYouMean(name, known)));
}

/** The members that a list has more than once. */
export function repeatsIn(list: readonly string[]): string[] {
  const seen = new Set<string>();
  return [...new Set(list.filter((member) => seen.has(member) || !seen.add(member)))];
}
