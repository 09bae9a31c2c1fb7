import { DefinitionError } from './errors.js';
import { defineField, isInstance, lineage } from './objects.js';
import { nearestVariant } from './records.js';
import type { AnyClass, Class } from './types.js';
import { describe, nameOf } from './wording.js';

/** Makes an instance, given the fields that it is to have. Only a variant's `create` reads them. */
export type Factory = (fields: Record<string, unknown>) => object;

const factories = new WeakMap<AnyClass, Factory>();

/** How to make an instance of a class: by its variant's `create`, else by its constructor without arguments. */
export function factoryOf(target: AnyClass): Factory {
  let factory = factories.get(target);
  if (!factory) factories.set(target, (factory = chooseFactory(target)));
  return factory;
}

/** Makes an instance of a class that has exactly these fields. */
export function construct(target: AnyClass, fields: Record<string, unknown>): object {
  const instance = factoryOf(target)(fields) as Record<string, unknown>;
  // A `create` may freeze what it makes, and then it has had the last word.
  if (Object.isFrozen(instance)) return instance;
  for (const key of Object.keys(instance)) if (!Object.hasOwn(fields, key)) delete instance[key];
  for (const key of Object.keys(fields)) {
    if (Object.hasOwn(instance, key)) Reflect.set(instance, key, fields[key]);
    else defineField(instance, key, fields[key]);
  }
  return instance;
}

/** Whether `new target()` would leave a constructor, its own or an inherited one, without its arguments. */
export function needsArguments(target: AnyClass): boolean {
  const classes = lineage(target);
  const demanding = classes.findIndex((candidate) => candidate.length > 0);
  return demanding >= 0 && !classes.slice(0, demanding).some(suppliesArguments);
}

// An inherited constructor has length 0 whatever its parent needs, and only the source tells it from a written one.
function suppliesArguments(target: AnyClass): boolean {
  if (Reflect.hasOwnMetadata('design:paramtypes', target)) return true;
  return /\bsuper\s*\((?!\s*\.\.\.)/.test(Function.prototype.toString.call(target));
}

function chooseFactory(target: AnyClass): Factory {
  const record = nearestVariant(target);
  const create = record?.options.create;
  const name = nameOf(target);
  if (create && (record.variant === target || needsArguments(target))) {
    return (fields) => {
      const instance = create(fields);
      if (isInstance(instance, record.variant)) return instance;
      throw new DefinitionError(
        'CREATE_WRONG_RESULT',
        `The create option of ${nameOf(record.variant)} returned ${describe(instance)}. Return a new ${nameOf(record.variant)}.`,
      );
    };
  }
  if (!needsArguments(target)) return () => new (target as Class)();
  const cure = record
    ? `Add \`create: (fields) => new ${name}(…)\` to @Variant(${nameOf(record.kind)}, { … }), or give`
    : 'Declare its fields as properties, or give';
  throw new DefinitionError(
    'CONSTRUCTOR_NEEDS_ARGUMENTS',
    `${name} cannot be built: its constructor takes arguments. ${cure} each parameter a default value.`,
  );
}
