import {
  collections,
  hasRule,
  type InputField,
  leafOf,
  outcomeOfEmpty,
  passesNothing,
  type Rule,
  type Shape,
  takesItsOutput,
} from '../../model/index.js';
import type { View } from './definitions.js';
import { allOf, type Dialect, isAnything, onlyNull, orNull, type Schema } from './dialect.js';
import { schemaOfRule } from './rule-schemas.js';
import { shapeSchema } from './shape-schema.js';

/** Whether a field's rules refuse `null`, or a missing value. */
function rulesRefuse({ optional, conditions, rules, nesting }: InputField, value: null | undefined): boolean {
  if (optional || conditions.length > 0) return false;
  return (value === null && nesting !== undefined) || !rules.every((rule) => passesNothing(rule, value));
}

/** Whether a field's key must be there, in input or in output, going by its rules and by its Standard Schema. */
export function needsKey(field: InputField, isOutput: boolean): boolean {
  const { shape, excused, conditions } = field;
  if (field.mayBeAbsent && !isOutput) return false;
  if (shape.is !== 'standard' || excused.includes(undefined) || conditions.length > 0)
    return rulesRefuse(field, undefined);
  const outcome = outcomeOfEmpty(shape, undefined);
  return outcome === 'replaced' ? isOutput : outcome === 'refused' || rulesRefuse(field, undefined);
}

/**
 * The schema of what a field holds, with what its rules demand.
 *
 * @param isRemovable - Whether a patch may give `null` to remove it.
 */
export function fieldSchema(field: InputField, view: View, isRemovable: boolean): Schema {
  const { target, config } = view;
  const { shape } = field;
  const applies = config.checked && field.conditions.length === 0;
  const isPatch = view.side === 'patch';
  const leaf = leafOf(shape);
  // Validators see a Standard Schema's output, and so say nothing of the input of one that converts.
  const isConverted = leaf.is === 'standard' && !takesItsOutput(leaf.standard);
  const rules =
    applies && !isConverted ? field.rules.filter(({ builtIn }) => !(isPatch && builtIn === 'isNotEmptyObject')) : [];
  const each = rules.filter((rule) => rule.each);
  const declared = shapeSchema(shape, view.within({ checked: applies && field.nested }));
  const own = valueSchema(
    rules.filter((rule) => !rule.each),
    shape,
    target,
  );
  const isList = own.type === 'array';
  // class-transformer applies `@Type(() => Number)` and the like to each element of an array.
  const castsElements = shape.is === 'scalar' && shape.reading !== 'exact' && (isList || each.length > 0);
  const element = allOf([
    castsElements ? declared : {},
    valueSchema(each, 'element' in shape ? shape.element : shape, target),
  ]);
  const members = each.every((rule) => passesNothing(rule, null)) ? element : refusingNull(element, target);
  const ofMembers = spread(members, field, isList, view);
  if (shape.is === 'standard') {
    // Another library's keywords stay apart, since `allOf` knows how to merge only ours.
    const demanded = allOf([own, ofMembers]);
    const whole =
      isAnything(demanded) || isAnything(declared) ? allOf([declared, demanded]) : { allOf: [declared, demanded] };
    return isRemovable || field.excused.includes(null) || field.conditions.length > 0 ? orNull(whole, target) : whole;
  }
  const schema = allOf([castsElements ? {} : declared, own, ofMembers]);
  return config.checked && rulesRefuse(field, null) && !isRemovable
    ? refusingNull(schema, target)
    : orNull(schema, target);
}

/**
 * The schema of some validators. They run on the decoded value, so for most scalars they say nothing about its JSON.
 */
function valueSchema(rules: readonly Rule[], shape: Shape, target: Dialect): Schema {
  const isObjectInCode = shape.is === 'set' || (shape.is === 'scalar' && shape.scalar.primitive === undefined);
  // Validators on a `Secret` are the exception: they run on its text.
  if (isObjectInCode && shape.is === 'scalar' && shape.reading === 'exact' && shape.scalar.encode) return {};
  const isText = hasRule(rules, 'isString');
  const schemas = rules.map((rule) => {
    if (rule.builtIn === 'isNotEmpty' && isText && !rule.condition && rule.author() !== 'user')
      return { type: 'string', minLength: 1 };
    return rule.builtIn === 'isObject' && isObjectInCode ? {} : schemaOfRule(rule, target);
  });
  return allOf(schemas);
}

/** Makes a schema without a type refuse `null`. */
function refusingNull(schema: Schema, target: Dialect): Schema {
  const isTyped = ['type', '$ref', 'oneOf', 'enum', 'const'].some((keyword) => keyword in schema);
  return isTyped ? schema : allOf([schema, { not: onlyNull(target) }]);
}

/** Puts the schema of `each` rules where the elements are. They apply to a value that is no collection, too. */
function spread(element: Schema, { shape, isRecord }: InputField, isList: boolean, { side, target }: View): Schema {
  if (isAnything(element)) return {};
  if (shape.is === 'map' || isRecord)
    return { type: 'object', additionalProperties: side === 'patch' ? orNull(element, target) : element };
  const list = { type: 'array', items: element };
  if (isList || ('element' in shape && !collections[shape.is].isKeyed)) return list;
  return { anyOf: [list, 'type' in element ? element : allOf([element, { not: { type: 'array', items: {} } }])] };
}
