import { Float, type GqlTypeReference, Int } from '@nestjs/graphql';
import { GraphQLScalarType } from 'graphql';
import {
  appliesTo,
  type BuiltIn,
  collectionOfField,
  collections,
  dateScalar,
  type Demands,
  demandsOf,
  type FieldModel,
  hasRule,
  isCreated,
  type KindShape,
  modelOf,
  passesNothing,
  type Rule,
  scalarOfClass,
  type ScalarType,
  type Shape,
  takesEmpty,
  trialInstanceOf,
} from '../../model/index.js';
import { type AnyClass, type Data, lineage } from '../../support/index.js';
import { graphqlName } from './names.js';
import {
  declaredFields,
  declaredType,
  enumRecordOf,
  type FieldRecord,
  isPlainReference,
  isPluginMade,
  referenceOf,
  type TypeSide,
} from './nest-metadata.js';
import { PlainJson } from './scalars.js';

/** A field's type, in the terms that `@Field` takes. */
export interface FieldType {
  readonly reference: GqlTypeReference;
  /** How many lists are around it. */
  readonly depth: number;
  readonly hasNullElements: boolean;
}

/** Gives the type of a kind or a class, on one side. */
export interface CompositeTypes {
  ofKind(shape: KindShape): GqlTypeReference;
  ofClass(target: AnyClass): GqlTypeReference | undefined;
}

/** For a field whose type is not known. */
export const ANY_JSON: FieldType = { reference: PlainJson, depth: 0, hasNullElements: false };

const TEXT_RULES: BuiltIn[] = [
  'isString',
  'isEmail',
  'isUuid',
  'isUrl',
  'isIp',
  'isDateString',
  'isIso8601',
  'matches',
];
const NUMBER_RULES: BuiltIn[] = ['isInt', 'isNumber', 'min', 'max', 'isPositive', 'isNegative'];
const INT_LIMIT = 2 ** 31;

/** The defaults of a class, where it can be built without any data. */
export function defaultsOf(target: AnyClass): Readonly<Data> {
  return isCreated(target) ? {} : trialInstanceOf(target);
}

/** The type of a field: from what it declares, else from its validators, its emitted type or its default. */
export function fieldTypeOf(target: AnyClass, key: string, composites: CompositeTypes): FieldType {
  const field = modelOf(target).fields.get(key);
  const demands = demandsIn(field);
  let shape: Shape = modelOf(target).shapeOf(key);
  let [depth, hasNullElements] = [0, false];
  for (; 'element' in shape; shape = shape.element, depth++) {
    if (collections[shape.is].isKeyed) return { ...ANY_JSON, depth };
    hasNullElements ||= shape.nullableElements === true;
  }
  const listed = field && !field.held ? collectionOfField(field.reflected, demands) : undefined;
  if (listed && collections[listed].isKeyed) return ANY_JSON;
  const scalar = shape.is === 'any' ? inferScalar(demands, field?.reflected, defaultsOf(target)[key]) : undefined;
  const reference = scalar ? ofScalar(scalar, demands) : ofLeaf(shape, demands, composites);
  if (!reference) return ANY_JSON;
  return { reference, depth: depth === 0 && listed ? 1 : depth, hasNullElements };
}

function ofLeaf(shape: Shape, demands: Demands, composites: CompositeTypes): GqlTypeReference | undefined {
  if (shape.is === 'scalar') return ofScalar(shape.scalar, demands);
  if (shape.is === 'kind') return composites.ofKind(shape);
  return shape.is === 'class' ? composites.ofClass(shape.target) : undefined;
}

function ofScalar(scalar: ScalarType, { rules }: Demands): GqlTypeReference | undefined {
  // These two follow the application's `dateScalarMode` and `numberScalarMode`.
  if (scalar === dateScalar) return Date;
  if (scalar.primitive === 'number' && !hasRule(rules, 'isInt')) return Number;
  const type = scalar.primitive === 'bigint' ? 'string' : scalar.schema.type;
  if (type === 'integer' || scalar.primitive === 'number') return rules.some(exceedsInt) ? Float : Int;
  return type === 'string' ? String : type === 'boolean' ? Boolean : type === 'number' ? Float : undefined;
}

function exceedsInt({ builtIn, constraints }: Rule): boolean {
  const bound = builtIn === 'min' || builtIn === 'max' ? (constraints?.[0] as number) : 0;
  return bound >= INT_LIMIT || bound < -INT_LIMIT;
}

function inferScalar({ rules }: Demands, reflected: unknown, fallback: unknown): ScalarType | undefined {
  if (hasRule(rules, 'isDate')) return dateScalar;
  if (hasRule(rules, ...TEXT_RULES)) return scalarOfClass(String);
  if (hasRule(rules, ...NUMBER_RULES)) return scalarOfClass(Number);
  if (hasRule(rules, 'isBoolean')) return scalarOfClass(Boolean);
  const choices = rules.flatMap(({ builtIn, constraints }) =>
    builtIn === 'isIn' || builtIn === 'isEnum' ? constraints.at(-1) : [],
  );
  const classes = new Set((choices.length > 0 ? choices : [fallback]).map((it) => (it as object | null)?.constructor));
  classes.delete(undefined);
  return scalarOfClass(reflected) ?? (classes.size === 1 ? scalarOfClass([...classes][0]) : undefined);
}

function demandsIn(field: FieldModel | undefined): Demands {
  return demandsOf((field?.validations ?? []).filter((validation) => appliesTo([], validation)));
}

/** Whether a field of a valid value is never `null` or `undefined`. Custom validators are not called to find out. */
export function isAlwaysSet(target: AnyClass, key: string): boolean {
  const field = modelOf(target).fields.get(key);
  if (!field || field.isConditional) return false;
  if (field.held) return !takesEmpty(field, undefined) && !takesEmpty(field, null);
  const refuses = (rule: Rule, value: null | undefined): boolean =>
    !!rule.builtIn && !rule.async && !passesNothing(rule, value);
  return [null, undefined].every((value) => demandsIn(field).rules.some((rule) => refuses(rule, value)));
}

/** The record of a field. Where it has a `@Field`, that takes precedence. */
export function fieldRecord(
  target: unknown,
  key: string,
  { reference, depth, hasNullElements }: FieldType,
  isNullable: boolean,
  declared?: FieldRecord,
): FieldRecord {
  const nullable = hasNullElements ? (isNullable ? 'itemsAndList' : 'items') : isNullable;
  const options = { nullable, isArray: depth > 0, arrayDepth: depth } as const;
  const typeFn = (): GqlTypeReference => reference;
  const record = { name: key, schemaName: graphqlName(key), target, typeFn, options, methodArgs: [], isDerived: true };
  if (!declared) return record;
  if (isPluginMade(declared) && !isPluginTypeBetter(referenceOf(declared), reference))
    return { ...record, description: declared.description, deprecationReason: declared.deprecationReason };
  const named = declared.typeFn();
  // A class has a type for each side, which one `@Field` cannot name.
  const isClass = typeof named === 'function' && !scalarOfClass(named);
  const keepsModel = isClass && !(reference instanceof GraphQLScalarType);
  const own = { nullable: !declared.options.isArray && isNullable, ...declared.options };
  return {
    ...record,
    ...declared,
    ...(keepsModel && { typeFn }),
    options: keepsModel ? { ...options, ...declared.options } : own,
  };
}

/** Whether the type that Nest's CLI plugin read from TypeScript says more than the model's. */
function isPluginTypeBetter(fromPlugin: unknown, fromModel: unknown): boolean {
  return fromModel === PlainJson ? isPlainReference(fromPlugin) : enumRecordOf(fromPlugin) !== undefined;
}

/**
 * Where a class's fields all come from Nest's CLI plugin: which of some keys it has missed, since a base class without
 * a type on that side declares them.
 */
export function missedByPlugin(target: AnyClass, keys: readonly string[], side: TypeSide): string[] | undefined {
  const declared = declaredFields(target, side);
  if (![...declared.values()].every(isPluginMade)) return undefined;
  // What the plugin has seen and left out, as under `@HideField`, must not go out.
  const bases = lineage(target).filter((base) => !declaredType(base, 'input') && !declaredType(base, side));
  const firstToDecorate = (key: string): AnyClass | undefined =>
    lineage(target)
      .reverse()
      .find((owner) => modelOf(owner).fields.has(key));
  return keys.filter((key) => !declared.has(key) && bases.includes(firstToDecorate(key) as AnyClass));
}
