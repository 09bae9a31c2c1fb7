import { TransformationType } from 'class-transformer';
import { kindRecords, kindsAround, leavesOf, nearestVariant, variantListeners } from '../registry/index.js';
import { type AnyClass, append, DefinitionError, perClass } from '../support/index.js';
import { type FieldModel, modelOf } from './class-model.js';
import { declaredKeysOf, fieldStyleOf } from './declared-keys.js';
import { outputTransformsOf } from './decorators/hiding-decorators.js';
import { blankOf } from './instances/blank.js';
import { holdsSecrets } from './shape.js';

// A spread copies a field into another class without the decorators that hide it.

const { CLASS_TO_PLAIN } = TransformationType;

/** The groups and the version that a value is written under. */
export interface Audience {
  readonly groups: readonly string[];
  readonly version?: number | undefined;
}

/** Whether a class has a field of this name. Any decorator shows one, through the type that the compiler emits. */
export function hasField(target: AnyClass, key: string): boolean {
  return (
    declaredKeysOf(target).has(key) ||
    Reflect.hasMetadata('design:type', target.prototype, key) ||
    blankOf(target)?.defaults.has(key) === true
  );
}

/** Whether a class is a variant under `hideUndeclaredKeys`. */
export function hidesUndeclaredKeys(target: AnyClass): boolean {
  return kindsOf(target).some((kind) => kindRecords.get(kind)?.options.hideUndeclaredKeys);
}

/** The outermost kind that a class is a variant of. */
export function outermostKindOf(target: AnyClass): AnyClass | undefined {
  return kindsOf(target).at(-1);
}

function kindsOf(target: AnyClass): AnyClass[] {
  const record = nearestVariant(target);
  return record ? kindsAround(record.kind) : [];
}

// An inner kind may be in use before the other variants around it have loaded.
const variantsByKey = perClass((): { known?: Map<string, AnyClass[]> } => ({}));
variantListeners.push(({ kind }) => delete variantsByKey(kindsAround(kind).at(-1) as AnyClass).known);

/** The variants that declare a key, in a kind and in all the kinds inside it. */
export function variantsDeclaring(kind: AnyClass | undefined, key: string): readonly AnyClass[] {
  if (!kind) return [];
  const slot = variantsByKey(kind);
  if (!slot.known) {
    const known = new Map<string, AnyClass[]>();
    for (const { variant } of leavesOf(kind)) for (const own of declaredKeysOf(variant)) append(known, own, variant);
    slot.known = known;
  }
  return slot.known.get(key) ?? [];
}

/** Whether the source of `target` lists all its fields. If it has none, it is taken to be compiled as `neighbour` was. */
export function showsItsFields(target: AnyClass, neighbour: AnyClass): boolean {
  return [target, neighbour].map(fieldStyleOf).find((style) => style !== 'unknown') === 'defines';
}

/**
 * Whether `owner` hides or masks a key, so that it must stay in where `target` has it without declaring it.
 *
 * @param audience - Without one: whether it does so for anyone.
 */
export function hidesKey(owner: AnyClass, key: string, target: AnyClass, audience?: Audience): boolean {
  if (surelyHidesKey(owner, key, audience)) return true;
  const field = modelOf(owner).fields.get(key);
  // A two-way transform is seldom a mask, and a `Secret` is never encoded anyway. So they count only where `target` is
  // sure not to declare the key.
  return !!field && (isTransformed(owner, field, audience) || declaresSecrets(field)) && showsItsFields(target, owner);
}

/** The same, without the fields that only may be masked, such as one that is trimmed and then validated. */
export function surelyHidesKey(owner: AnyClass, key: string, audience?: Audience): boolean {
  const { fields, strategy } = modelOf(owner);
  const field = fields.get(key);
  if (!field) return strategy === 'excludeAll';
  const { hidden, expose } = field.exposure(CLASS_TO_PLAIN, audience?.groups, audience?.version);
  if (hidden || (!audience && (expose?.since || expose?.until))) return true;
  return (
    isTransformed(owner, field, audience) &&
    (!isValidated(field) || outputTransformsOf(owner, key).some((it) => it.toPlainOnly))
  );
}

function isTransformed(owner: AnyClass, field: FieldModel, audience?: Audience): boolean {
  if (!audience) return outputTransformsOf(owner, field.key).length > 0;
  return field.exposure(CLASS_TO_PLAIN, audience.groups, audience.version).transforms.length > 0;
}

function isValidated({ validations, held }: FieldModel): boolean {
  return validations.length > 0 || held !== undefined;
}

function declaresSecrets({ shape }: FieldModel): boolean {
  try {
    return holdsSecrets(shape());
  } catch (error) {
    // It is reported when that class is used. Until then the field may hold anything.
    if (error instanceof DefinitionError) return true;
    throw error;
  }
}

/** Why a key that its class does not declare stays in: another variant hides it, or `hideUndeclaredKeys` is set. */
export type Withheld = 'hidden' | 'undeclared';

/** Makes the test for the keys of a class that stay in though no decorator of its own says so. */
export function withheldKeysOf(
  target: AnyClass,
  isExact: boolean,
  audience?: Audience,
): (key: string) => Withheld | undefined {
  const kind = outermostKindOf(target);
  const declared = declaredKeysOf(target);
  const answers = new Map<string, boolean>();
  function isHidden(key: string): boolean {
    const others = variantsDeclaring(kind, key);
    if (others.length === 0) return false;
    let answer = answers.get(key);
    if (answer === undefined) answers.set(key, (answer = others.some((it) => hidesKey(it, key, target, audience))));
    return answer;
  }
  return (key) => {
    if (declared.has(key)) return undefined;
    const reason = isHidden(key) ? 'hidden' : isExact ? 'undeclared' : undefined;
    return reason && !hasField(target, key) ? reason : undefined;
  };
}

/** The test for the keys that a class, by its kind, keeps from anyone. */
export const withholds = perClass((target) => withheldKeysOf(target, hidesUndeclaredKeys(target)));
