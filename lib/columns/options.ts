import { isStorable } from '../model/index.js';
import type { KindTable } from '../registry/index.js';
import { describe, didYouMean, type DefinitionFault, isPlainObject, isSqlName, quote } from '../support/index.js';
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

const isText = (value: unknown): boolean => typeof value === 'string' && isStorable(value);
const isStatus = (value: unknown): boolean => Number.isSafeInteger(value) || isText(value);
const isStatusList = (value: unknown): boolean => [value].flat().length > 0 && [value].flat().every(isStatus);
const listOf = (isMember: (member: unknown) => boolean) => (value: unknown) =>
  Array.isArray(value) && value.every(isMember);
const recordOf = (isMember: (member: unknown) => boolean) => (value: unknown) =>
  isPlainObject(value) && Object.values(value).every(isMember);

const FORMS: Record<keyof MappingOptions, [isValid: (value: unknown) => boolean, expected: string]> = {
  tag: [isSqlName, "a column's name"],
  values: [recordOf(isStatusList), 'an object with text, a whole number or a list of those for each tag'],
  fields: [recordOf(isSqlName), "an object with a column's name for each field"],
  clear: [listOf(isSqlName), 'a list of fields'],
  rest: [isSqlName, "a column's name"],
  jsonText: [listOf(isSqlName), 'a list of columns'],
  sqlNames: [recordOf(isSqlName), "an object with the database's name for each column"],
  sqlValues: [recordOf(isText), "an object with the database's text for each status"],
};

/** A mistake in the options. */
export function optionFault(message: string): DefinitionFault {
  return { code: 'OPTION_INVALID', message };
}

/** The options that are unknown, or of the wrong form. */
export function formFaults(options: unknown): DefinitionFault[] {
  if (!isPlainObject(options)) return [optionFault(`It needs { tag, fields } but was given ${describe(options)}.`)];
  const misformed = Object.entries(FORMS)
    .filter(([name, [isValid]]) => (name === 'tag' || options[name] !== undefined) && !isValid(options[name]))
    .map(([name, [, expected]]) => optionFault(`\`${name}\` must be ${expected}.`));
  return [
    ...unknownNames(Object.keys(options), Object.keys(FORMS), (name) => `There is no option ${name}.`),
    ...misformed,
  ];
}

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
    ...missing.map((name) => optionFault(`\`values\` lacks the tag ${quote(name)}. Give it a status.`)),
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
    .map((name) => optionFault(problem(quote(name)) + didYouMean(name, known)));
}

/** The members that a list has more than once. */
export function repeatsIn(list: readonly string[]): string[] {
  const seen = new Set<string>();
  return [...new Set(list.filter((member) => seen.has(member) || !seen.add(member)))];
}
