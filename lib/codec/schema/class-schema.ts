import { factoryOf, isCreated } from '../../registry/construct.js';
import type { AnyClass } from '../../registry/types.js';
import { planIn } from '../decode/read-class.js';
import { type Scope, scopeOf } from '../decode/scope.js';
import type { InputField, InputPlan } from '../plan/input-plan.js';
import { planOutput } from '../plan/output-plan.js';
import { hasRule, type Rule } from '../plan/rules.js';
import type { Shape } from '../plan/shape.js';
import type { Tagging } from '../plan/tagging.js';
import { type Data, isBehaviour, take } from '../values.js';
import type { Definitions } from './definitions.js';
import { allOf, NOTHING, oneOfValues, onlyNull, orNull, type Schema, type Target } from './dialect.js';
import { passesNothing, schemaOfRule } from './rule-schemas.js';
import { shapeSchema } from './shape-schema.js';

interface Property {
  readonly name: string;
  readonly schema: Schema;
  readonly required?: boolean;
}

/** The schema of an object's fields. */
export function classSchema(target: AnyClass, scope: Scope, into: Definitions, tagging?: Tagging): Schema {
  const plan = planIn(target, scope, tagging);
  // Only an instance shows the defaults, and only a second one shows which of them are constants.
  const [first = {}, second = {}] = isCreated(target) ? [] : [0, 1].map(() => factoryOf(target)({}) as Data);
  const property = (field: InputField, transformed: boolean): Property => ({
    name: field.name,
    schema: transformed ? {} : fieldSchema(field, scope, into),
    required:
      scope.checked && isDemanded(field, undefined) && !(field.writable && take(first, field.key) !== undefined),
  });
  const properties: Property[] =
    into.side === 'input'
      ? plan.fields
          .filter(({ writable }) => writable)
          .map((field) => ({
            ...property(field, field.transforms.length > 0),
            ...(field.exposed && field.transforms.length > 0 && { required: false }),
          }))
      : outputProperties(plan, scope, into, property);
  if (tagging?.inline)
    properties.unshift({ name: tagging.key, schema: oneOfValues([tagging.tag], into.target), required: true });

  const listed = new Set(properties.map(({ name }) => name));
  const output = into.side === 'output' ? planOutput(target, scope.groups, tagging) : undefined;
  for (const name of new Set([...Object.keys(first), ...plan.unvalidated.keys(), ...plan.known])) {
    const key = plan.unvalidated.get(name) ?? name;
    if (listed.has(name) || (output ? !output.passes(name) : plan.isClosed(name) && !plan.known.has(name))) continue;
    if (plan.known.has(name)) properties.push({ name, schema: { readOnly: true } });
    else if (!isBehaviour(first, key))
      properties.push({ name, schema: guardSchema(plan, first[key], second[key], into) });
  }
  const required = properties.filter((candidate) => candidate.required).map(({ name }) => name);
  return {
    type: 'object',
    properties: Object.fromEntries(properties.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
    ...(plan.mode === 'reject' && { additionalProperties: false }),
  };
}

function outputProperties(
  plan: InputPlan,
  scope: Scope,
  into: Definitions,
  property: (field: InputField, transformed: boolean) => Property,
): Property[] {
  return [...planOutput(plan.target, scope.groups, plan.tagging).fields.values()].map(
    ({ key, name, shape, transforms }) => {
      const field = plan.fields.find((candidate) => candidate.key === key);
      if (field) return { ...property(field, transforms.length > 0), name };
      const held = transforms.length > 0 ? {} : shapeSchema(shape, scopeOf({ ...scope, checked: false }), into);
      return { name, schema: { ...orNull(held, into.target), readOnly: true } };
    },
  );
}

/** An undecorated field takes no input but the value that it has. */
function guardSchema({ mode }: InputPlan, held: unknown, again: unknown, { side, target }: Definitions): Schema {
  if (mode === 'keep' || (mode === 'fallback' && held === undefined)) return {};
  if (side === 'output' || target === 'openapi-3.0' || (typeof held === 'object' && held !== null))
    return { readOnly: true };
  return { ...(held === again ? oneOfValues([held], target) : NOTHING), readOnly: true };
}

function isDemanded({ optional, conditions, rules, nesting }: InputField, value: null | undefined): boolean {
  if (optional || conditions.length > 0) return false;
  return (value === null && nesting !== undefined) || !rules.every((rule) => passesNothing(rule, value));
}

function fieldSchema(field: InputField, outer: Scope, into: Definitions): Schema {
  const { target } = into;
  const applies = outer.checked && field.conditions.length === 0;
  const rules = applies ? field.rules : [];
  const held = shapeSchema(field.shape, scopeOf({ ...outer, checked: applies && field.nested }), into);
  const own = valueSchema(
    rules.filter(({ each }) => !each),
    field.shape,
    target,
  );
  const each = rules.filter((rule) => rule.each);
  const isList = own.type === 'array';
  // A cast goes through an array, so it describes the elements.
  const castsElements = field.shape.is === 'scalar' && (isList || each.length > 0);
  const element = allOf([
    castsElements ? held : {},
    valueSchema(each, 'element' in field.shape ? field.shape.element : field.shape, target),
  ]);
  const schema = allOf([
    castsElements ? {} : held,
    own,
    spread(refusingNull(element, each, target), field.shape, isList),
  ]);
  return outer.checked && isDemanded(field, null) ? refusingNull(schema, undefined, target) : orNull(schema, target);
}

/** What some rules demand of a value that a shape has converted. */
function valueSchema(rules: readonly Rule[], shape: Shape, target: Target): Schema {
  const isConverted =
    shape.is === 'typed array' || shape.is === 'set' || (shape.is === 'scalar' && shape.of === 'date');
  const isText = hasRule(rules, 'isString');
  const schemas = rules.map((rule) => {
    if (rule.builtIn === 'isNotEmpty' && isText && !rule.condition) return { type: 'string', minLength: 1 };
    return rule.builtIn === 'isObject' && isConverted ? {} : schemaOfRule(rule, target);
  });
  return allOf(schemas);
}

/** Makes a schema without a type refuse `null`: always, or where one of these rules does. */
function refusingNull(schema: Schema, rules: readonly Rule[] | undefined, target: Target): Schema {
  const isTyped = ['type', '$ref', 'oneOf', 'enum', 'const'].some((keyword) => keyword in schema);
  return isTyped || rules?.every((rule) => passesNothing(rule, null))
    ? schema
    : allOf([schema, { not: onlyNull(target) }]);
}

/** Puts the schema of `each` rules where the elements are. They apply to a value that is no collection, too. */
function spread(element: Schema, shape: Shape, isList: boolean): Schema {
  if (Object.keys(element).length === 0) return {};
  if (shape.is === 'map') return { type: 'object', additionalProperties: element };
  const list = { type: 'array', items: element };
  if (isList || shape.is === 'array' || shape.is === 'set') return list;
  return { anyOf: [list, 'type' in element ? element : allOf([element, { not: { type: 'array', items: {} } }])] };
}
