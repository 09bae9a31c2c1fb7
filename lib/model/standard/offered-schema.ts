import { type Data, isData, perObject } from '../../support/index.js';
import type { StandardProps } from './standard-shape.js';

const DRAFTS = ['draft-2020-12', 'draft-07'];

/** Asks a schema for one side's JSON Schema: for a target, or else for a draft. It may offer none, or throw. */
export function offeredSchemaOf(
  { jsonSchema }: StandardProps,
  side: 'input' | 'output',
  wanted = 'draft-2020-12',
  libraryOptions?: Data,
): Data | undefined {
  for (const target of new Set([wanted, ...DRAFTS])) {
    try {
      const document = jsonSchema?.[side]({ target, ...(libraryOptions && { libraryOptions }) });
      if (isData(document)) return JSON.parse(JSON.stringify(document)) as Data;
    } catch {
      // The standard has a library throw for a target or a type that it cannot describe.
    }
  }
  return undefined;
}

/** Whether a schema's two JSON Schemas say that its output is valid input again. Only such a one can check an output. */
export const takesItsOutput = perObject((standard: StandardProps): boolean => {
  const [input, output] = (['input', 'output'] as const).map((side) => offeredSchemaOf(standard, side));
  return !!input && !!output && formOf(input) === formOf(output);
});

/** A schema as text, without what differs only because defaults are filled in and unknown keys are stripped. */
function formOf(document: Data): string {
  return JSON.stringify(document, function (this: Data, key, value: unknown) {
    const isKeyword = typeof this.type === 'string' || Array.isArray(this.type) || Array.isArray(this.anyOf);
    const isIncidental = key === 'required' || key === 'default' || (key === 'additionalProperties' && !value);
    if (isKeyword && isIncidental) return undefined;
    return isData(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  });
}
