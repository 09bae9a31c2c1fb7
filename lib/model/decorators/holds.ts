import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Handle } from '../../registry/index.js';
import {
  type AnyClass,
  checkOptions,
  DefinitionError,
  describe,
  isThunk,
  nameOf,
  type OptionRule,
  optionRule,
  quoteAll,
} from '../../support/index.js';
import { collectionOf, collections } from '../collections.js';
import type { Scalar } from '../scalars/declare-scalar.js';
import { standardOf } from '../standard/standard-shape.js';
import { type HeldField, heldFieldRecords } from './held-fields.js';
import type { HoldsDecorator, OneOfOptions } from './holds-types.js';

const RULES: Record<keyof OneOfOptions, OptionRule> = {
  as: {
    expected: `one of ${quoteAll(Object.keys(collections))}, or a list of those`,
    accepts: (as) => [as ?? []].flat().every((name) => Object.hasOwn(collections, name as string)),
  },
  // Any value that is truthy counts as `true`.
  nullable: optionRule.anything,
  optional: optionRule.anything,
  nullableElements: optionRule.anything,
};

/** Called for each `@Holds` or `@OneOf` that is applied as a legacy decorator. */
export const heldFieldListeners: ((prototype: object, key: string, field: HeldField) => void)[] = [];

type FieldDecorator = (target: object | undefined, keyOrContext: string | symbol | object) => void;

/**
 * Declares what a field holds: a scalar, a `Secret`, a class, a kind or the output of a Standard Schema, alone or in
 * collections. The field is then built, validated, encoded, stored and described as that. It works in
 * variants and in ordinary classes.
 *
 * The field's other validators also see a missing value or `null`, unless it has `@IsOptional()`. A validator with
 * `each: true` checks the members of the outermost collection, even those of a record.
 *
 * A Standard Schema decides about a missing key or `null` only if no default, `optional`, `nullable` or `@IsOptional()`
 * does. It never converts its own output again, as in a patch. Under `fromStored` with `validate`, it runs only if its
 * JSON Schemas say that its input and its output have the same form.
 *
 * A `Date` is read from a day, `2024-03-05`, or from a day and a time, `2024-03-05T10:30:00Z`. The `T` may be a space,
 * `T` and `Z` may be lower case, and an offset may be `+01:00`, `+0100` or `+01`. In GraphQL, Nest's `DateTime` scalar
 * reads the text first, by its own rules. A typed array refuses an element that would wrap or overflow.
 *
 * With `@Type(() => Item)` in place of `@Holds`, only the emitted type shows that a field is a `Set` or a `Map`, so
 * that needs `emitDecoratorMetadata`. Without it, `@Type(() => Set)` and `@Type(() => Map)` give collections of plain
 * data. For `Item[][]`, add `@IsArray({ each: true })`.
 *
 * @param held - Returns the scalar, the class, the kind's handle or the schema.
 * @example `@Holds(() => Decimals, { as: 'record' }) prices!: Record<string, Decimal>;`
 * @example `@Holds(() => z.union([z.string(), z.int()])) id!: string | number;`
 */
export function Holds<
  Held extends AnyClass<unknown> | Handle | Scalar | StandardSchemaV1,
  const O extends OneOfOptions = object,
>(held: () => Held, options?: O & { [Option in Exclude<keyof O, keyof OneOfOptions>]: never }): HoldsDecorator<Held, O>;
export function Holds(held: HeldField['kind'], options?: OneOfOptions): unknown {
  return declareField(held, options, '@Holds');
}

/**
 * Declares a field that holds a variant of a kind. It works in variants and in ordinary classes, there also under
 * class-transformer's `plainToInstance` and `instanceToPlain` and class-validator's `validate`.
 *
 * Under those functions, the issues inside the field come as one `isVariantOfKind` constraint, unknown keys follow the
 * kind's `unknownKeys`, and the validators of all groups run. A field with `@Expose({ groups })` is required in every
 * group. Bad input that may contain a `Secret` is replaced by an empty object, so that no `ValidationError` shows it.
 *
 * @param kind - Returns the kind's handle. A kind's own variants name the kind's class instead.
 * @example `@OneOf(() => Shapes, { as: 'array' }) readonly shapes!: Shape[];`
 */
export function OneOf(
  kind: () => AnyClass | Handle,
  options: OneOfOptions = {},
): (target: object | undefined, keyOrContext: string | symbol | object) => void {
  return declareField(kind, options);
}

function declareField(kind: HeldField['kind'], options: OneOfOptions = {}, by?: '@Holds'): FieldDecorator {
  const decorator = by ?? '@OneOf';
  const { as, nullable = false, optional = false, nullableElements = false } = options;
  if (!isThunk(kind)) {
    const cure = by ? 'returns it: @Holds(() => Decimals)' : 'returns the handle: @OneOf(() => Orders)';
    throw invalid(`${decorator} was given ${describe(kind)}. Give it a function that ${cure}.`);
  }
  checkOptions(decorator, Object(options), RULES);
  const names = [as ?? []].flat();
  if (nullableElements && names.length === 0) {
    throw invalid(`${decorator} has \`nullableElements\` but no \`as\`. For the field itself, write \`nullable\`.`);
  }
  return (target, keyOrContext) => {
    // Only legacy decorators have emitted types, and the two libraries know no others.
    const isLegacy = target !== undefined && typeof keyOrContext === 'string';
    const misfit = isLegacy ? misfitOf(target, keyOrContext, names[0], decorator) : undefined;
    if (misfit && !(by && names.length === 0 && mayGiveSchema(kind))) throw misfit;
    const field: HeldField = { kind, as, nullable, optional, nullableElements, by, misfit };
    heldFieldRecords.add(target, keyOrContext, field);
    if (isLegacy) for (const listener of heldFieldListeners) listener(target, keyOrContext, field);
  };
}

/** The error for a field whose emitted type is another collection than its `as` says. */
function misfitOf(target: object, key: string, as: string | undefined, decorator: string): DefinitionError | undefined {
  const typed = collectionOf(Reflect.getMetadata('design:type', target, key));
  if (typed === undefined || typed === as) return undefined;
  const misfit = `does not fit the field's type, which is ${typed === 'array' ? 'an' : 'a'} ${typed}`;
  const cure = typed === 'set' ? "Make it an array, or give it { as: 'set' }" : `Give it { as: '${typed}' }`;
  return invalid(`${decorator} on ${nameOf(target.constructor)}.${key} ${misfit}. ${cure}.`);
}

/** A schema may describe a whole collection. What the thunk gives now is dropped, since its parts may not have loaded. */
function mayGiveSchema(thunk: HeldField['kind']): boolean {
  try {
    const named: unknown = thunk();
    return named === undefined || standardOf(named) !== undefined;
  } catch {
    return true;
  }
}

function invalid(message: string): DefinitionError {
  return new DefinitionError('OPTION_INVALID', message);
}
