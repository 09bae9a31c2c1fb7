import { TransformationType } from 'class-transformer';
import { DefinitionError } from '../../registry/errors.js';
import type { AnyClass } from '../../registry/types.js';
import { nameOf, quote } from '../../registry/wording.js';
import { findProperty, isBehaviour } from '../values.js';
import { collectionOfField, type Declaration, declarationsOf, within } from './declaration.js';
import { type Demands, demandsOf, hasRule } from './rules.js';
import { ANY, leafOf, scalarOf, type ScalarShape, type Shape } from './shape.js';
import type { Tagging } from './tagging.js';
import { excludesAll, type Exposure, exposureOf, type Transformer } from './transformer-metadata.js';
import { appliesTo } from './validator-metadata.js';

/** What happens to keys that no field takes. `fallback` keeps them, yet guards the fields that have a value. */
export type KeyMode = 'keep' | 'strip' | 'reject' | 'fallback';

/** What an input plan depends on, beside the class. */
export interface InputSettings {
  readonly groups: readonly string[];
  readonly coerce: boolean;
  readonly mode: KeyMode;
}

/** How one field is read and checked. */
export interface InputField extends Demands {
  readonly key: string;
  /** The key in JSON. */
  readonly name: string;
  /** A second key that it is read from. */
  readonly otherName: string | undefined;
  /** False where the field is only checked: a getter, or one that `@Exclude` hides. */
  readonly writable: boolean;
  readonly shape: Shape;
  readonly transforms: readonly Transformer[];
  /** Whether the transforms run even where the input lacks the key. */
  readonly exposed: boolean;
  /** Whether the objects inside it are validated. */
  readonly nested: boolean;
  /** Whether no code of the user's stands between input and field, so that its content is checked while it is read. */
  readonly direct: boolean;
}

/** How a class is read from JSON. The interpreter, the generated code and the schema all follow it. */
export interface InputPlan {
  readonly target: AnyClass;
  readonly name: string;
  readonly tagging: Tagging | undefined;
  /** Whether a decorator shows that there is a tag field. */
  readonly decoratesTag: boolean;
  readonly mode: KeyMode;
  readonly fields: readonly InputField[];
  /** The keys of the input that are accounted for. */
  readonly known: ReadonlySet<string>;
  /** Whether a key may never be copied, because a decorator hides or renames the field that it names. */
  isClosed(key: string): boolean;
  /** Whether `@Type` names a class for a property, whose own validators only `@ValidateNested` would run. */
  holdsClass(key: string): boolean;
  /** Properties that only class-transformer's decorators reveal, by their key in JSON. Input may not change them. */
  readonly unvalidated: ReadonlyMap<string, string>;
}

/** Plans the reading of a class. */
export function planInput(target: AnyClass, settings: InputSettings, tagging?: Tagging): InputPlan {
  const { groups, mode } = settings;
  const fields: InputField[] = [];
  const known = new Set(tagging?.inline ? [tagging.key] : []);
  const closed = new Set(tagging ? [tagging.key] : []);
  const unvalidated = new Map<string, string>();
  const declarations = declarationsOf(target);
  const untagged = declarations.filter(({ key }) => key !== tagging?.key);
  for (const declaration of untagged) {
    const { key, presence, validations } = declaration;
    const exposure = exposureOf(target, key, TransformationType.PLAIN_TO_CLASS, groups);
    const behaviour = isBehaviour(target.prototype, key);
    const settable = !behaviour || (key !== '__proto__' && findProperty(target.prototype, key)?.set !== undefined);
    const validated = presence !== undefined || validations.some((validation) => appliesTo(groups, validation));
    const writable = settable && !exposure.hidden && (validated || mode === 'keep');
    if (validated || writable) {
      const field = planField(target, declaration, exposure, settings, writable);
      if (writable && known.has(field.name)) throw nameTaken(target, field);
      fields.push(field);
      if (writable) known.add(field.name).add(field.otherName ?? field.name);
    }
    if (exposure.hidden || validations.length > 0 || presence || exposure.name !== key) closed.add(key);
    if (exposure.hidden) closed.add(exposure.name);
    // What `encode` computes from a getter may come back in, and is ignored.
    else if (!settable && exposure.exposed) known.add(exposure.name);
    else if (settable && !writable && validations.length === 0) unvalidated.set(exposure.name, key);
  }
  const closesAll = excludesAll(target);
  const isClosed = (key: string): boolean => !unvalidated.has(key) && (closesAll || closed.has(key));
  const decoratesTag = untagged.length < declarations.length;
  const holdsClass = (key: string): boolean =>
    declarations.some((it) => it.key === key && ['class', 'subtypes', 'kind'].includes(leafOf(it.shape()).is));
  return {
    target,
    name: nameOf(target),
    tagging,
    decoratesTag,
    mode,
    fields,
    known,
    isClosed,
    holdsClass,
    unvalidated,
  };
}

function planField(
  target: AnyClass,
  declaration: Declaration,
  { name, exposed, transforms }: Exposure,
  { groups, coerce }: InputSettings,
  writable: boolean,
): InputField {
  const { key, presence, validations } = declaration;
  const demands = demandsOf(validations.filter((validation) => appliesTo(groups, validation)));
  const transformed = transforms.length > 0;
  const shape = transformed ? shapeForTransform(declaration, coerce) : shapeForField(declaration, demands, coerce);
  const nested = presence !== undefined || demands.nesting !== undefined;
  if (demands.nesting && !presence && writable && !transformed && leafOf(shape).is === 'any') {
    throw new DefinitionError(
      'FIELD_TYPE_UNKNOWN',
      `${nameOf(target)}.${key} has @ValidateNested() but names no class, so nothing in it could be validated. Add @Type(() => TheClass), or use @OneOf for a kind.`,
    );
  }
  // class-transformer takes both keys where `@Expose` renames a field for output only.
  const otherName = !exposed && name !== key ? key : undefined;
  const plain =
    !transformed && shape.is !== 'computed' && !otherName && !(key in target.prototype) && !(name in Object.prototype);
  const direct = writable && plain && !(nested && demands.conditions.length > 0);
  const rules = presence ? [presence, ...demands.rules] : demands.rules;
  return { ...demands, rules, key, name, otherName, writable, shape, transforms, exposed, nested, direct };
}

function shapeForField(declaration: Declaration, demands: Demands, coerce: boolean): Shape {
  const declared = declaration.shape(coerce ? 'text' : 'cast');
  return coerce && declared.is === 'any' ? coercedShape(declaration.reflected, demands) : declared;
}

/** What a `@Transform` is handed. It may be the one that splits a text, or makes the array. */
function shapeForTransform(declaration: Declaration, coerce: boolean): Shape {
  const raw = declaration.shape('raw');
  const leaf = leafOf(raw);
  const isText = leaf.is === 'scalar' && leaf.of === 'string';
  const shape = coerce && !isText ? declaration.shape('text') : raw;
  const takesOne = !declaration.presence && shape.is === 'array' && shape.element.is === 'class';
  return takesOne ? { ...shape, takesOne } : shape;
}

/** Under `coerce`, the validators say what the text should become, and failing them the emitted type. */
function coercedShape(reflected: unknown, demands: Demands): Shape {
  const of = scalarOfRules(demands) ?? scalarOf(reflected);
  const element: Shape = of === undefined || of === 'string' ? ANY : { is: 'scalar', of, reading: 'text' };
  return within(collectionOfField(reflected, demands) === 'array' ? 'array' : undefined, element);
}

function scalarOfRules({ rules }: Demands): ScalarShape['of'] | undefined {
  if (hasRule(rules, 'isString')) return 'string';
  if (hasRule(rules, 'isBoolean')) return 'boolean';
  if (hasRule(rules, 'isDate')) return 'date';
  if (hasRule(rules, 'isInt', 'isNumber', 'min', 'max', 'isPositive', 'isNegative', 'isDivisibleBy')) return 'number';
  const choices = rules
    .flatMap(({ builtIn, constraints }) =>
      builtIn === 'isEnum' || builtIn === 'isIn' || builtIn === 'equals' ? constraints.at(-1) : [],
    )
    .filter((choice) => choice !== null && choice !== undefined);
  if (choices.length === 0) return undefined;
  return (['number', 'boolean'] as const).find((type) => choices.every((choice) => typeof choice === type)) ?? 'string';
}

function nameTaken(target: AnyClass, { key, name }: InputField): DefinitionError {
  return new DefinitionError(
    'FIELD_NAME_TAKEN',
    `${nameOf(target)}.${key} is named ${quote(name)} in JSON, as is another field or the tag. Change the name in @Expose.`,
  );
}
