import { CALL_GROUPS, perGroups } from '../../codec-runtime/index.js';
import { type AnyClass, DefinitionError, isBehaviour, nameOf, perObject, quote } from '../../support/index.js';
import { type FieldModel, modelOf } from '../class-model.js';
import { declaredKeysOf } from '../declared-keys.js';
import type { Exposure } from '../decorators/transformer-metadata.js';
import type { Validation } from '../decorators/validator-metadata.js';
import { isErrorClass } from '../instances/error-class.js';
import { wireName } from '../naming.js';
import { holdsObjects } from '../shape.js';
import type { Tagging } from '../tagging/tagging.js';
import { isForOtherGroups, validationsOfHeld } from './held-groups.js';
import { type InputField, planField } from './input-field.js';
import { isDroppedByPrefix, OWN_READING, type ReadingPolicy } from './reading-policy.js';
import { closesAll, exposureIn, type InputSettings, type KeyMode, validationsIn } from './settings.js';

/** How a class is read from JSON. The interpreter, the generated code and the schema all follow it. */
export interface InputPlan {
  readonly target: AnyClass;
  readonly name: string;
  readonly settings: InputSettings;
  readonly policy: ReadingPolicy;
  readonly tagging: Tagging | undefined;
  /** Whether a decorator shows that there is a tag field. */
  readonly decoratesTag: boolean;
  readonly mode: KeyMode;
  readonly fields: readonly InputField[];
  /** Whether it has no validators where a pipe's `forbidUnknownValues` demands some. */
  readonly isUnknown: boolean;
  /** The keys of the input that are accounted for. */
  readonly known: ReadonlySet<string>;
  /** Whether a key may never be copied, because a decorator hides or renames the field that it names. */
  isClosed(key: string): boolean;
  /** Whether `@Type` names a class for a property, whose own validators only `@ValidateNested` would run. */
  holdsClass(key: string): boolean;
  /**
   * Properties without a validator that class-transformer's decorators reveal or that `naming` respells, by their key
   * in JSON. Input may not change them.
   */
  readonly unvalidated: ReadonlyMap<string, string>;
}

/** Plans the reading of a class. */
export function planInput(target: AnyClass, settings: InputSettings, tagging?: Tagging): InputPlan {
  const { mode, policy = OWN_READING, naming } = settings;
  const model = modelOf(target);
  const applying = validationsIn(target, settings);
  const fields: InputField[] = [];
  const known = new Set(tagging?.reads);
  const taken = new Set(tagging?.sharesKeys ? [] : known);
  const closed = new Set(tagging ? [tagging.key] : []);
  if (isErrorClass(target)) closed.add('stack');
  const unvalidated = new Map<string, string>();
  const all = new Map([...model.fields, ...model.checks]);
  const keys = new Set([...policy.leadingKeys(applying), ...all.keys()]);
  for (const declared of [...keys].flatMap((key) => (key === tagging?.key ? [] : (all.get(key) ?? [])))) {
    const { key } = declared;
    const { exposure, settable, validated, writable, field } =
      settings.groups === CALL_GROUPS
        ? sharedProperties(settings)(declared)({ target, applying })
        : planProperty(target, declared, applying, settings);
    if (field) {
      if (writable && taken.has(field.name)) throw nameTaken(field);
      fields.push(field);
      for (const name of writable ? [field.name, field.otherName ?? field.name] : []) {
        known.add(name);
        taken.add(name);
      }
    }
    const hasValidators = policy.hasValidators(declared, validated);
    if (exposure.hidden || hasValidators || exposure.name !== key) closed.add(key);
    if (exposure.hidden) closed.add(exposure.name);
    // What `encode` computes from a getter may come back in, and is ignored.
    else if (!settable && exposure.exposed) known.add(exposure.name);
    else if (settable && !writable && !hasValidators) unvalidated.set(exposure.name, key);
  }
  const isAllClosed = closesAll(target, settings);
  for (const key of naming && !isAllClosed ? declaredKeysOf(target) : []) {
    const name = wireName(key, naming);
    if (name === key || model.fields.has(key) || key === tagging?.key) continue;
    closed.add(key);
    if (!known.has(name) && !closed.has(name)) unvalidated.set(name, key);
  }
  return {
    target,
    name: nameOf(target),
    settings,
    policy,
    tagging,
    decoratesTag: tagging !== undefined && model.fields.has(tagging.key),
    mode,
    fields,
    isUnknown: policy.refusesClass(applying, settings.pipe?.validator),
    known,
    isClosed: (key) => !unvalidated.has(key) && (isAllClosed || closed.has(key) || isDroppedByPrefix(key, settings)),
    holdsClass: (key) => holdsObjects(model.shapeOf(key)),
    unvalidated,
  };
}

/** What a call may do with one decorated property. */
interface PropertyPlan {
  readonly exposure: Exposure;
  readonly settable: boolean;
  readonly validated: boolean;
  readonly writable: boolean;
  /** Absent where it is neither validated nor written. */
  readonly field: InputField | undefined;
}

// A property names fewer groups than its class does, so the many plans of a class are put together from a few of these.
const sharedProperties = perObject((settings: InputSettings) =>
  perObject((declared: FieldModel) =>
    perGroups(({ target, applying }: { target: AnyClass; applying: readonly Validation[] }) =>
      planProperty(target, declared, applying, settings),
    ),
  ),
);

function planProperty(
  target: AnyClass,
  declared: FieldModel,
  applying: readonly Validation[],
  settings: InputSettings,
): PropertyPlan {
  const { key, presence, member } = declared;
  const own = applying.filter(({ propertyName }) => String(propertyName) === key);
  const isForOthers = presence !== undefined && !settings.isResponse && isForOtherGroups(declared.validations, own);
  const validations = presence && !isForOthers ? validationsOfHeld(declared, own, settings) : own;
  const exposure = exposureIn(target, declared, settings);
  const settable =
    !modelOf(target).checks.has(key) &&
    (!isBehaviour(target.prototype, key) || (key !== '__proto__' && member?.set !== undefined));
  const validated = presence ? !isForOthers : validations.length > 0;
  const writable = settable && !exposure.hidden && (validated || settings.mode === 'keep');
  const mayBeAbsent = presence !== undefined && !settings.isStored && (exposure.hidden || isForOthers);
  const field =
    validated || writable
      ? planField(target, declared, validations, exposure, settings, { writable, mayBeAbsent })
      : undefined;
  return { exposure, settable, validated, writable, field };
}

function nameTaken({ where, name }: InputField): DefinitionError {
  return new DefinitionError(
    'FIELD_NAME_TAKEN',
    `${where} is named ${quote(name)} in JSON, as is another field or the tag. Give it another name with @Expose({ name }).`,
  );
}
