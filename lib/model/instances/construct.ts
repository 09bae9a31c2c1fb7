import { nearestVariant } from '../../registry/index.js';
import {
  type AnyClass,
  type Class,
  DefinitionError,
  describe,
  isInstance,
  isStackOverflow,
  lineage,
  nameOf,
  perClass,
  quote,
} from '../../support/index.js';
import { classSourceOf } from '../class-source.js';
import { isErrorClass } from './error-class.js';

/** Makes an instance, given the fields that it is to have. Only a variant's `create` reads them. */
export type Factory = (fields: Record<string, unknown>) => object;

/** How to make an instance of a class: by its variant's `create`, else by its constructor without arguments. */
export const factoryOf = perClass(chooseFactory);

/** Whether a class cannot be built before its fields are known. */
export const isCreated = perClass(
  (target) => nearestVariant(target)?.options.create !== undefined || needsArguments(target),
);

/** Whether a class needs arguments and, being no variant, has no `create` to give them: `Decimal`, say. */
export function isUnbuildable(target: AnyClass): boolean {
  return !nearestVariant(target) && needsArguments(target);
}

/** Lets `make` tell that a class's own `create` is calling it. */
export const creationOf = perClass(() => ({ isRunning: false }));

/** Notes which fields a `create` reads. Those it has dealt with, perhaps by changing them. */
export class FieldReads implements ProxyHandler<Record<string, unknown>> {
  readonly keys: PropertyKey[] = [];

  /** Calls a factory with a copy of the fields. */
  offer(factory: Factory, fields: Record<string, unknown>): Record<string, unknown> {
    return factory(new Proxy({ ...fields }, this)) as Record<string, unknown>;
  }

  get(fields: Record<string, unknown>, key: string): unknown {
    this.keys.push(key);
    return fields[key];
  }
}

/** Gives a new instance these fields, beside those that its constructor set. */
export function writeFields(instance: object, fields: Record<string, unknown>): object {
  for (const [key, value] of Object.entries(fields)) {
    const isWritten = Object.hasOwn(instance, key)
      ? Reflect.set(instance, key, value) || Object.is(Reflect.get(instance, key), value)
      : Reflect.defineProperty(instance, key, { value, writable: true, enumerable: true, configurable: true });
    // A `create` that freezes its result has seen the fields, and has the last word.
    if (isWritten || nearestVariant(instance.constructor)?.options.create) continue;
    throw new DefinitionError(
      'CONSTRUCTOR_FREEZES',
      `${nameOf(instance.constructor)} cannot be given its field ${quote(key)}: its constructor makes it read-only. ` +
        'Build it from its fields with the `create` option of @Variant.',
    );
  }
  return instance;
}

/** The error for a field that a `create` neither takes nor leaves open to be set. */
export function frozenWithout(target: AnyClass, key: string): DefinitionError {
  return new DefinitionError(
    'CONSTRUCTOR_FREEZES',
    `${nameOf(target)} would lose its field ${quote(key)}: its \`create\` gives a frozen value without it. Pass the field on there.`,
  );
}

/** Whether `new target()` would leave a constructor, its own or an inherited one, without its arguments. */
export const needsArguments = perClass((target) => demandingClassOf(target) !== undefined);

// Their constructors have a length, though the message is optional.
const STANDARD_ERRORS: readonly AnyClass[] = [
  Error,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
];

/** The class whose constructor `new target()` would leave without its arguments. */
function demandingClassOf(target: AnyClass): AnyClass | undefined {
  const classes = lineage(target).filter((owner) => !(isErrorClass(target) && STANDARD_ERRORS.includes(owner)));
  const demanding = classes.findIndex((candidate) => candidate.length > 0 && !takesOptionalFields(candidate));
  return demanding >= 0 && !classes.slice(0, demanding).some(suppliesArguments) ? classes[demanding] : undefined;
}

// An optional parameter counts towards a constructor's length, as in `constructor(fields?: Partial<Line>)`.
const takesOptionalFields = perClass((target) => target.length === 1 && classSourceOf(target).onlyCopiesFields);

// An inherited constructor has length 0 whatever its parent needs, and only the source tells it from a written one.
function suppliesArguments(target: AnyClass): boolean {
  return Reflect.hasOwnMetadata('design:paramtypes', target) || classSourceOf(target).suppliesSuperArguments;
}

function chooseFactory(target: AnyClass): Factory {
  const record = nearestVariant(target);
  const create = record?.options.create;
  if (create && (record.variant === target || needsArguments(target))) {
    const creation = creationOf(record.variant);
    return (fields) => {
      const { isRunning } = creation;
      let instance: object;
      creation.isRunning = true;
      try {
        instance = create(fields);
      } finally {
        creation.isRunning = isRunning;
      }
      if (isInstance(instance, record.variant)) return instance;
      throw new DefinitionError(
        'CREATE_WRONG_RESULT',
        `The create option of ${nameOf(record.variant)} returned ${describe(instance)}. Return a new ${nameOf(record.variant)}.`,
      );
    };
  }
  if (!needsArguments(target)) return () => new (target as Class)();
  if (isErrorClass(target) && demandingClassOf(target)?.length === 1) return factoryByMessage(target);
  throw constructorNeedsArguments(target);
}

/** An error's constructor with one parameter is given the message, as that of `Error` is, and must take it for that. */
function factoryByMessage(target: AnyClass): Factory {
  return ({ message: given }) => {
    const message = typeof given === 'string' ? given : '';
    let error: Error;
    try {
      error = new (target as Class<Error>)(message);
    } catch (cause) {
      throw isStackOverflow(cause) ? cause : constructorNeedsArguments(target);
    }
    if (Object.hasOwn(error, 'message') && error.message === message) return error;
    throw constructorNeedsArguments(target);
  };
}

function constructorNeedsArguments(target: AnyClass): DefinitionError {
  const [record, name] = [nearestVariant(target), nameOf(target)];
  const cure = record
    ? `Add \`create: (fields) => new ${name}(…)\` to @Variant(${nameOf(record.kind)}, { … }), with a validator on each field that input is to set, or give`
    : 'Declare its fields as properties, or give';
  return new DefinitionError(
    'CONSTRUCTOR_NEEDS_ARGUMENTS',
    `${name} cannot be built: its constructor takes arguments. ${cure} each parameter a default value.`,
  );
}
