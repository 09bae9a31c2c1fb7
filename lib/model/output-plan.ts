import { TransformationType } from 'class-transformer';
import { CALL_GROUPS, perGroups, runningGroups } from '../codec-runtime/index.js';
import type { Naming } from '../registry/index.js';
import { type AnyClass, hasToJson, isInstance, perObject } from '../support/index.js';
import { type FieldModel, modelOf } from './class-model.js';
import { collectionOf } from './collections.js';
import { declaredKeysOf } from './declared-keys.js';
import type { Exposure, Transformer } from './decorators/transformer-metadata.js';
import { hasField, outermostKindOf, variantsDeclaring, type Withheld, withheldKeysOf } from './hidden-keys.js';
import { groupsForPlanning } from './input/named-groups.js';
import { isErrorClass } from './instances/error-class.js';
import { ERROR_PARTS } from './instances/error-parts.js';
import { nameOnWire, wireName } from './naming.js';
import { scalarOfClass } from './scalars/built-in.js';
import { holdsSecrets, type Shape, withoutStandard } from './shape.js';
import type { Tagging } from './tagging/tagging.js';

/** Those options of class-transformer, and so of Nest's serializer, that decide which fields go out. */
export interface OutputOptions {
  readonly groups?: readonly string[];
  readonly version?: number;
  readonly strategy?: 'excludeAll' | 'exposeAll';
  readonly excludeExtraneousValues?: boolean;
  readonly excludePrefixes?: readonly string[];
}

/** What an output plan depends on, beside the class and the groups. */
export interface OutputSettings extends Omit<OutputOptions, 'groups'> {
  readonly naming?: Naming;
  /** Whether the class is, or is inside, a variant under `hideUndeclaredKeys`. */
  readonly hideUndeclaredKeys?: boolean;
}

/** How one decorated field is written. */
export interface OutputField extends Exposure {
  readonly key: string;
  /** What is declared. A `@Transform` may give something else. */
  readonly shape: Shape;
  /** The class that only its TypeScript type names. Plain data in its place keeps in what that class hides. */
  readonly emitted?: AnyClass | undefined;
}

/** How a class is written as JSON. */
export interface OutputPlan {
  readonly target: AnyClass;
  readonly tagging: Tagging | undefined;
  /** The decorated fields that go out, by property. */
  readonly fields: ReadonlyMap<string, OutputField>;
  /** Those that `@Expose` asks for even where a value does not own them: getters and methods. */
  readonly exposed: readonly OutputField[];
  /** Whether the class's own rules let out a field that is not among `fields`. */
  passes(key: string): boolean;
  /** Why such a key stays in all the same, if the class does not declare it. */
  withholds(key: string): Withheld | undefined;
  /** The key in JSON of such a field. */
  nameOf(key: string): string;
}

/** Plans the writing of a class. With `CALL_GROUPS`, the plan is for the running call and those that select alike. */
export function planOutput(
  target: AnyClass,
  groups: readonly string[],
  tagging?: Tagging,
  settings: OutputSettings = {},
): OutputPlan {
  const { naming, version } = settings;
  const model = modelOf(target);
  const isClosed = takesOnlyExposed(target, settings);
  const tagNames = new Set(tagging?.writes?.keys());
  const fields = new Map<string, OutputField>();
  for (const field of model.fields.values()) {
    const { key } = field;
    if (key === tagging?.key) continue;
    const written =
      groups === CALL_GROUPS
        ? sharedFields(settings)(field)(target).written
        : planField(target, field, field.exposure(TransformationType.CLASS_TO_PLAIN, groups, version), settings);
    if (written && !tagNames.has(written.name)) fields.set(key, written);
  }
  const taken = new Set([...tagNames, ...[...fields.values()].map(({ name }) => name)]);
  // An undeclared `pass_word` must not go out under the JSON name of a hidden `passWord`.
  for (const key of naming ? model.fields.keys() : []) taken.add(wireName(key, naming));
  const nameOf = (key: string): string => (naming && declaredKeysOf(target).has(key) ? wireName(key, naming) : key);
  const passes = (key: string): boolean =>
    !isClosed &&
    key !== tagging?.key &&
    !model.fields.has(key) &&
    !taken.has(nameOf(key)) &&
    !hasExcludedPrefix(key, settings);
  const withholds =
    groups === CALL_GROUPS
      ? withheldFromCall(settings)(target)
      : withheldKeysOf(target, settings.hideUndeclaredKeys === true, { groups, version });
  return { target, tagging, fields, exposed: exposedAmong(fields), passes, withholds, nameOf };
}

function takesOnlyExposed(target: AnyClass, { strategy, excludeExtraneousValues }: OutputSettings): boolean {
  const own = modelOf(target).strategy;
  return excludeExtraneousValues || (own === 'none' ? strategy : own) === 'excludeAll';
}

/** How a decorated field is written, if it is. */
function planField(
  target: AnyClass,
  field: FieldModel,
  exposure: Exposure,
  settings: OutputSettings,
): OutputField | undefined {
  const { key } = field;
  const name = nameOnWire(key, exposure, settings.naming);
  if (exposure.hidden || (!exposure.exposed && takesOnlyExposed(target, settings))) return undefined;
  if (hasExcludedPrefix(key, settings)) return undefined;
  if (exposure.transforms.length === 0 && holdsSecrets(field.shape())) return undefined;
  // An error's message need not be enumerable, so it has to be asked for.
  const exposed = exposure.exposed || (ERROR_PARTS.includes(key) && !field.member?.get && isErrorClass(target));
  return { ...exposure, exposed, key, name, shape: withoutStandard(field.shape()), emitted: emittedClassOf(field) };
}

// A field names fewer groups than its class does, so the many plans of a class are put together from a few of these.
const sharedFields = perObject((settings: OutputSettings) =>
  perObject((field: FieldModel) =>
    perGroups((target: AnyClass): { written: OutputField | undefined } => {
      const { version } = settings;
      const { transformer } = groupsForPlanning('output', target, field.key);
      const exposure = field.exposure(TransformationType.CLASS_TO_PLAIN, transformer, version);
      // A transform may look at the whole list, which differs among the calls that share it.
      const transforms = exposure.transforms.map(
        (transform): Transformer =>
          (value, holder) =>
            transform(value, holder, {
              groups: [...(runningGroups()?.transformer ?? [])],
              ...(version !== undefined && { version }),
            }),
      );
      return { written: planField(target, field, { ...exposure, transforms }, settings) };
    }),
  ),
);

/** Whether another variant hides a key goes by the groups that this other one names. So it is asked for each key. */
const withheldFromCall = perObject(({ version, hideUndeclaredKeys = false }: OutputSettings) =>
  perObject((target: AnyClass): OutputPlan['withholds'] => {
    const [kind, declared] = [outermostKindOf(target), declaredKeysOf(target)];
    const testFor = (groups: readonly string[] = []): OutputPlan['withholds'] =>
      withheldKeysOf(target, hideUndeclaredKeys, { groups, version });
    const withoutGroups = testFor();
    const testsOf = perObject((others: readonly AnyClass[]) =>
      perGroups((key: string) =>
        testFor(others.map((other) => groupsForPlanning('output', other, key))[0]?.transformer),
      ),
    );
    return (key) => {
      const others = declared.has(key) ? [] : variantsDeclaring(kind, key);
      return (others.length > 0 ? testsOf(others)(key) : withoutGroups)(key);
    };
  }),
);

function emittedClassOf({ reflected, shape }: FieldModel): AnyClass | undefined {
  const isBuiltIn =
    reflected === Object || reflected === Function || scalarOfClass(reflected) || collectionOf(reflected);
  const isPlain = withoutStandard(shape()).is === 'any';
  return isPlain && typeof reflected === 'function' && !isBuiltIn ? (reflected as AnyClass) : undefined;
}

/** The plan for a value whose field declares another class than its own. What either class hides stays in. */
export function narrowOutput(own: OutputPlan, declared: OutputPlan): OutputPlan {
  const inherits = isInstance(own.target.prototype, declared.target);
  // A subclass may declare more. Any other class is written as the declared one.
  const withholds: OutputPlan['withholds'] = inherits
    ? own.withholds
    : (key) => declared.withholds(key) ?? (hasField(declared.target, key) ? undefined : own.withholds(key));
  const fields = new Map<string, OutputField>();
  for (const key of new Set([...own.fields.keys(), ...declared.fields.keys()])) {
    const [ours, theirs] = [own.fields.get(key), declared.fields.get(key)];
    if (!(ours ?? own.passes(key)) || !(theirs ?? declared.passes(key)) || withholds(key)) continue;
    fields.set(key, ours && theirs && !inherits ? overlay(ours, theirs) : ((ours ?? theirs) as OutputField));
  }
  const passes = (key: string): boolean => own.passes(key) && declared.passes(key);
  return { ...own, fields, exposed: exposedAmong(fields), passes, withholds };
}

function overlay(own: OutputField, declared: OutputField): OutputField {
  return {
    ...declared,
    name: declared.expose?.name || own.name,
    exposed: declared.exposed || own.exposed,
    shape: declared.shape.is === 'any' ? own.shape : declared.shape,
    emitted: declared.emitted ?? own.emitted,
    transforms: declared.transforms.length > 0 ? declared.transforms : own.transforms,
  };
}

/** Whether `excludePrefixes` keeps a key in. */
export function hasExcludedPrefix(key: string, { excludePrefixes }: OutputSettings): boolean {
  return excludePrefixes?.some((prefix) => key.startsWith(prefix)) ?? false;
}

/** On the `toJSON` that the option of that name gives a kind's variants. */
export const GIVES_ENCODED = Symbol.for('sealed-kinds.gives-encoded');

/** Whether an object has a `toJSON` that its own class wrote. */
export function hasOwnJson(value: object): value is { toJSON(): unknown } {
  return hasToJson(value) && !(GIVES_ENCODED in value.toJSON);
}

function exposedAmong(fields: ReadonlyMap<string, OutputField>): OutputField[] {
  return [...fields.values()].filter((field) => field.exposed);
}
