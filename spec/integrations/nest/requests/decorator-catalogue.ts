import * as validator from 'class-validator';
import { isOldestRun } from '../support';

const exported = validator as Record<string, any>;

@validator.ValidatorConstraint({ name: 'isUnused', async: true })
class IsUnused {
  validate = async (value: unknown) => value !== 'taken' && value !== 7;
  defaultMessage = () => '$property is in use';
}

/** The arguments of the decorators that need some. */
const ARGUMENTS: Record<string, unknown[]> = {
  ArrayContains: [['abc']],
  ArrayMaxSize: [2],
  ArrayMinSize: [1],
  ArrayNotContains: [['taken']],
  Contains: ['b'],
  Equals: ['abc'],
  IsByteLength: [1, 9],
  IsDivisibleBy: [1],
  IsEnum: [{ One: 'abc', Two: 'taken' }],
  IsHash: ['md5'],
  IsIn: [['abc', 'taken', 5]],
  IsInstance: [Date],
  IsNotIn: [['taken', 7]],
  IsPassportNumber: ['US'],
  IsPostalCode: ['US'],
  Length: [2, 6],
  Matches: [/^[a-z ]+$/],
  Max: [9],
  MaxDate: [new Date('2030-01-01')],
  MaxLength: [6],
  Min: [1],
  MinDate: [new Date('2000-01-01')],
  MinLength: [2],
  NotContains: ['z'],
  NotEquals: ['taken'],
  Validate: [IsUnused, []],
  ValidateBy: [{ name: 'isShort', validator: { validate: (value: unknown) => JSON.stringify([value]).length < 60 } }],
  ValidateIf: [(object: any) => object.a !== 5 && object.a !== 'taken'],
};

const parametersOf = (name: string): string[] =>
  /\(([^]*?)\)\s*\{/.exec(String(exported[name]))?.[1]!.split(/,\s*/) ?? [];

/** Every property decorator that the installed class-validator has. */
export const ALL_RULES = Object.keys(exported).filter(
  (name) => /^[A-Z][a-z]/.test(name) && /validationOptions(Arg)?$/i.test(parametersOf(name).at(-1) ?? ''),
);

/** One of them, with fitting arguments and these options. */
export function ruleNamed(name: string, options: object | undefined): PropertyDecorator {
  const before = Array.from({ length: parametersOf(name).length - 1 }, (_, at) => ARGUMENTS[name]?.[at]);
  return exported[name](...before, options);
}

/** A sort of field: its emitted type, the rules that suit it, and inputs that mostly pass them. */
export interface Sort {
  readonly reflected: unknown;
  readonly type?: unknown;
  readonly rules: readonly string[];
  readonly eachRules?: readonly string[];
  readonly samples: readonly unknown[];
}

// Nest 10 and the first releases of 11 let this key through.
const PROTOTYPE_KEY = isOldestRun ? {} : { prototype: 1 };

export const SORTS: Record<string, Sort> = {
  text: {
    reflected: String,
    type: String,
    rules: [
      'IsString',
      'Length',
      'MinLength',
      'MaxLength',
      'Matches',
      'IsNotEmpty',
      'IsEnum',
      'Validate',
      'ValidateBy',
    ],
    samples: ['abc', 'abc', 'abc', 'abc', ' ab ', 'taken'],
  },
  mail: { reflected: String, rules: ['IsEmail'], samples: ['ada@example.com'] },
  id: { reflected: String, rules: ['IsUUID'], samples: ['3b241101-e2bb-4255-8caf-4136c566a962'] },
  count: {
    reflected: Number,
    type: Number,
    rules: ['IsInt', 'IsNumber', 'Min', 'Max', 'IsPositive', 'Validate'],
    samples: [5, 2, 3, 3, '4', 7],
  },
  flag: { reflected: Boolean, type: Boolean, rules: ['IsBoolean'], samples: [true, false] },
  day: {
    reflected: Date,
    type: Date,
    rules: ['IsDate', 'MinDate', 'MaxDate'],
    samples: ['2024-02-29T12:00:00.000Z', '2024-03-01', 1.7e12],
  },
  words: {
    reflected: Array,
    type: String,
    rules: ['IsArray', 'ArrayMinSize', 'ArrayMaxSize', 'ArrayNotEmpty', 'ArrayUnique'],
    eachRules: ['IsString', 'MinLength', 'Validate'],
    samples: [['abc'], ['abc', 'de'], ['taken']],
  },
  data: {
    reflected: Object,
    rules: ['IsObject', 'IsNotEmptyObject', 'Allow', 'ValidateBy'],
    samples: [
      { x: 1, _y: [{ z: null }] },
      { toString: 'x', ...PROTOTYPE_KEY, w: 2 },
    ],
  },
};

export const TRANSFORMS: Record<string, (given: any) => unknown> = {
  trim: ({ value }) => (typeof value === 'string' ? value.trim() : value),
  same: ({ value }) => value,
  orThree: ({ value }) => value ?? 3,
  dropNull: ({ value }) => value ?? undefined,
  onlyAlone: ({ value, obj }) => (obj.b === 2 ? undefined : value),
  byOptions: ({ value, options }) => (options.exposeUnsetFields ? value : null),
};

export const FAULTY_TRANSFORMS: typeof TRANSFORMS = {
  throwing: ({ value }) => value.trim(),
  wrap: ({ value }) => [value],
  toSet: ({ value }) => new Set([value]),
  toBytes: () => Buffer.from('a'),
  toKey: ({ key, type }) => `${key}${type}`,
  promise: async ({ value }) => value,
};
