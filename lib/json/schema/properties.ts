import {
  type InputField,
  type InputPlan,
  isCreated,
  type OutputField,
  planOutput,
  secondTrialInstanceOf,
  type Shape,
  type Tagging,
  trialInstanceOf,
} from '../../model/index.js';
import { type AnyClass, type Data, isBehaviour, isObject, readKey } from '../../support/index.js';
import { inputPlanOf } from '../decode/read-class.js';
import type { View } from './definitions.js';
import { annotate, mapSchemas, NEVER, oneOfValues, orNull, type Schema } from './dialect.js';
import { fieldSchema, needsKey } from './field-schema.js';
import { shapeSchema } from './shape-schema.js';

/** A key that a class has in JSON on one side. */
export interface Property {
  /** The field, in code. */
  readonly key: string;
  /** The key in JSON. */
  readonly name: string;
  readonly required: boolean;
  /** Whether input cannot change it. */
  readonly isReadOnly: boolean;
  /** Whether it has a @Transform, so that its JSON may be anything. */
  readonly isTransformed: boolean;
  readonly isSecret: boolean;
  /** What it holds, and whether validators run inside that. Absent where its schema says nothing of that. */
  readonly content?: { readonly shape: Shape; readonly checked: boolean } | undefined;
  describe(view: View): Schema;
}

/** The keys that a class takes, and those that it sends, apart from its tag. */
export function sidesOf(
  target: AnyClass,
  { config, api }: Pick<View, 'config' | 'api'>,
  tagging?: Tagging,
): { taken: Property[]; sent: Property[] } {
  const input = inputPlanOf(target, config, tagging);
  const output = planOutput(target, config.groups, tagging, { naming: config.naming });
  const defaults: Readonly<Data> = isCreated(target) ? {} : trialInstanceOf(target);
  const isConstant = (key: string): boolean =>
    isCreated(target) || defaults[key] === secondTrialInstanceOf(target)[key];
  const goesOut = (key: string): boolean => output.fields.has(key) || output.passes(key);

  function validated(field: InputField, name: string, isTransformed: boolean, isOutput = false): Property {
    const { key, writable, isSecret } = field;
    const required = config.checked && needsKey(field, isOutput) && !(writable && readKey(defaults, key) !== undefined);
    // @Equals on a hidden field would publish its value.
    const rules = goesOut(key)
      ? field.rules
      : field.rules.map((rule) => (rule.builtIn === 'equals' ? { ...rule, builtIn: undefined } : rule));
    const describe = (view: View): Schema => {
      const schema = isTransformed ? {} : fieldSchema({ ...field, rules }, view, view.side === 'patch' && !required);
      return field.hasSchema && !goesOut(key) ? mapSchemas(schema, withoutSampleValues) : schema;
    };
    const checked = config.checked && field.conditions.length === 0 && field.nested;
    const content = isTransformed ? undefined : { shape: field.shape, checked };
    return { key, name, required, isReadOnly: false, isTransformed, isSecret, content, describe };
  }

  function takenField(field: InputField): Property {
    const property = validated(field, field.name, field.transforms.length > 0);
    // Such a transform runs on a missing key too, and may fill it.
    return field.exposed && property.isTransformed ? { ...property, required: false } : property;
  }

  function sentField({ key, name, shape, transforms }: OutputField): Property {
    const field = input.fields.find((candidate) => candidate.key === key);
    if (field) return validated(field, name, transforms.length > 0, true);
    const content = transforms.length > 0 ? undefined : { shape, checked: false };
    const describe = (view: View): Schema => {
      const schema = content ? shapeSchema(shape, view.within({ checked: false })) : {};
      return annotate(orNull(schema, view.target), { readOnly: true });
    };
    return { ...unvalidated(key, name, true, describe), content };
  }

  /** An undecorated field takes no input but the value that it has. */
  function undecorated(key: string, name: string): Property {
    const value = defaults[key];
    const isOpen = input.mode === 'keep' || (input.mode === 'fallback' && value === undefined);
    return unvalidated(key, name, input.mode !== 'keep', ({ side, target: dialect }) => {
      const isOpenApi = dialect === 'openapi-3.0';
      if (isOpen && (input.mode === 'keep' || !isOpenApi)) return {};
      if (side === 'output' || isOpenApi || isObject(value) || !goesOut(key)) return { readOnly: true };
      return { ...(isConstant(key) ? oneOfValues([value], dialect) : NEVER), readOnly: true };
    });
  }

  const taken = input.fields.filter(({ writable }) => writable).map(takenField);
  const sent = [...output.fields.values()].map(sentField);
  for (const [name, key] of otherKeysOf(input, [...Object.keys(defaults), ...(api?.keysOf(target) ?? [])])) {
    const isNew = (listed: Property[]): boolean => !listed.some((it) => it.name === name);
    const isKnown = input.known.has(name);
    const isField = !isBehaviour(defaults, key);
    if (isNew(taken) && isKnown) taken.push(unvalidated(key, name, true, () => ({ readOnly: true })));
    else if (isNew(taken) && isField && !input.isClosed(name)) taken.push(undecorated(key, name));
    if (isNew(sent) && !isKnown && isField && output.passes(key)) sent.push(undecorated(key, name));
  }
  return { taken, sent };
}

/** A schema without its default, its examples and its only value, any of which may be what a hidden field holds. */
function withoutSampleValues(schema: Schema): Schema {
  const isValue = ([keyword, value]: [string, unknown]): boolean =>
    /^(default|const|examples?)$/.test(keyword) || (keyword === 'enum' && isOnlyValue(value as unknown[]));
  const isOnlyValue = (choices: unknown[]): boolean => choices.length === 1 && choices[0] !== null;
  return Object.fromEntries(Object.entries(schema).filter((entry) => !isValue(entry)));
}

/** The JSON keys that may lack a validated field, each with the name of its field. */
function otherKeysOf(input: InputPlan, fields: readonly string[]): Map<string, string> {
  const decorated = new Set([...input.fields.map(({ key }) => key), ...input.unvalidated.values()]);
  const own = fields.filter((key) => !decorated.has(key) && key !== input.tagging?.key);
  const keys = new Map([
    ...[...input.known].map((name) => [name, name] as const),
    ...own.map((key) => [key, key] as const),
    ...input.unvalidated,
  ]);
  for (const name of input.tagging?.reads ?? []) keys.delete(name);
  return keys;
}

function unvalidated(key: string, name: string, isReadOnly: boolean, describe: Property['describe']): Property {
  return { key, name, required: false, isReadOnly, isTransformed: false, isSecret: false, describe };
}
