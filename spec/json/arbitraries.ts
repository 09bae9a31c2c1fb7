import { Expose, Transform, Type } from 'class-transformer';
import * as cv from 'class-validator';
import fc from 'fast-check';

export const SEEDED = { seed: 20261221, numRuns: 300 };

enum Size {
  Small = 'a',
  Large = 'abc',
}

/** Rules that a JSON Schema can state exactly. */
const statable: ((options?: cv.ValidationOptions) => PropertyDecorator)[] = [
  cv.IsString,
  cv.IsInt,
  cv.IsBoolean,
  cv.IsPositive,
  cv.IsNegative,
  cv.IsNotEmpty,
  cv.IsDefined,
  cv.IsObject,
  cv.IsArray,
  cv.IsEmpty,
  cv.ArrayNotEmpty,
  cv.IsBooleanString,
  (o) => cv.IsNumber({}, o),
  (o) => cv.Min(1, o),
  (o) => cv.Max(2, o),
  (o) => cv.NotEquals(2, o),
  (o) => cv.MinLength(2, o),
  (o) => cv.MaxLength(2, o),
  (o) => cv.Length(1, 3, o),
  (o) => cv.Matches(/^a/, o),
  (o) => cv.Contains('.', o),
  (o) => cv.IsIn([1, 'a', null], o),
  (o) => cv.IsNotIn([0, ''], o),
  (o) => cv.IsEnum(Size, o),
  (o) => cv.Equals(true, o),
  (o) => cv.ArrayMinSize(2, o),
  (o) => cv.ArrayMaxSize(1, o),
  (o) => cv.ArrayContains([1], o),
  (o) => cv.ArrayNotContains(['a'], o),
];

const others: typeof statable = [
  (o) => cv.IsEmail({}, o),
  (o) => cv.Min(2, { ...o, message: '$property of $target is $value' }),
  (o) => cv.IsString({ ...o, groups: ['x'] }),
  (o) =>
    cv.ValidateBy(
      {
        name: 'likeA',
        validator: { validate: (v, args) => v === (args?.object as any).a, defaultMessage: () => 'no' },
      },
      o,
    ),
  () => cv.ValidateIf((object) => object.a !== 1),
  () => Type(() => Number),
  () => Transform(({ value }) => (typeof value === 'string' ? value.toUpperCase() : value)),
  () => Expose({ groups: ['x'] }),
];

export interface FieldRecipe {
  rules: { rule: number; each: boolean }[];
  optional: boolean;
  initial: unknown;
}
export interface ClassRecipe {
  fields: FieldRecipe[];
  child?: { many: boolean; optional: boolean; recipe: ClassRecipe };
}

const scalar = fc.constantFrom<unknown>(
  null,
  true,
  false,
  0,
  1,
  2,
  -1,
  1.5,
  '',
  'a',
  'abc',
  'a.bcd',
  '😀',
  'true',
  '1',
  'a@example.com',
);
const loose = fc.oneof(
  { weight: 4, arbitrary: scalar },
  fc.array(scalar, { maxLength: 3 }),
  fc.record({ k: scalar }, { noNullPrototype: true }),
);

/** Recipes for classes with up to two fields, `a` and `b`, and a nested `child`. */
export function recipes(onlyStatable: boolean, depth = 1): fc.Arbitrary<ClassRecipe> {
  const rule = fc.nat(statable.length + (onlyStatable ? 0 : 2 * others.length) - 1);
  const field = fc.record({
    rules: fc.uniqueArray(fc.record({ rule, each: fc.nat(5).map((n) => n === 5) }), {
      maxLength: 2,
      selector: ({ rule }) => rule,
    }),
    optional: fc.boolean(),
    initial: onlyStatable ? fc.constant(undefined) : fc.option(scalar, { nil: undefined, freq: 2 }),
  });
  const child =
    depth > 0
      ? fc.record({ many: fc.boolean(), optional: fc.boolean(), recipe: recipes(onlyStatable, depth - 1) })
      : fc.constant(undefined);
  return fc.record({
    fields: fc.array(field, { minLength: 1, maxLength: 2 }),
    child: fc.option(child, { nil: undefined, freq: 2 }),
  });
}

/** Inputs for a recipe. They hold no array in place of a nested object, nor the reverse. */
export function inputs({ child }: ClassRecipe): fc.Arbitrary<Record<string, unknown>> {
  const one = child && fc.oneof({ weight: 6, arbitrary: inputs(child.recipe) }, fc.constant(5));
  const nested = one ? (child.many ? fc.array(one, { maxLength: 2 }) : fc.option(one)) : scalar;
  return fc.record({ a: loose, b: loose, child: nested }, { requiredKeys: [], noNullPrototype: true });
}

/** A fresh class for a recipe. */
export function build({ fields, child }: ClassRecipe): new () => any {
  const keys = ['a', 'b'];
  const made = class It {
    constructor() {
      for (const [at, { initial }] of fields.entries()) if (initial !== undefined) (this as any)[keys[at]!] = initial;
    }
  };
  const decorate = (key: string, optional: boolean, decorators: PropertyDecorator[]) => {
    for (const decorator of [optional ? cv.IsOptional() : cv.Allow(), ...decorators]) decorator(made.prototype, key);
  };
  for (const [at, { rules, optional }] of fields.entries()) {
    const all = [...statable, ...others, ...others];
    decorate(
      keys[at]!,
      optional,
      rules.map(({ rule, each }) => all[rule]!({ each })),
    );
  }
  if (child) {
    const nested = build(child.recipe);
    decorate('child', child.optional, [cv.ValidateNested({ each: child.many }), Type(() => nested)]);
  }
  return made;
}

/** A recipe with several inputs for it. */
export function trials(onlyStatable: boolean) {
  return recipes(onlyStatable).chain((recipe) =>
    fc.tuple(fc.constant(recipe), fc.array(inputs(recipe), { minLength: 8, maxLength: 8 })),
  );
}
