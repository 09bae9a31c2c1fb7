import type { ValidationArguments } from 'class-validator';
import {
  classify,
  collections,
  holdsSecrets,
  openSecret,
  reachesSecrets,
  type Rule,
  Secret,
  type Shape,
} from '../../model/index.js';
import { classOf, defineField, perObject } from '../../support/index.js';

// A validator gets either the texts of secrets, or `Secret`s that are `===` wherever their texts are equal.
// `args.value` is never replaced, since messages are made from it.

const hasSecretsInside = perObject((shape: Shape) => reachesSecrets(shape));

/** Whether a rule on a field of this shape has to be run by {@link validateSecrets}. */
export function meetsSecrets({ builtIn }: Rule, shape: Shape): boolean {
  return holdsSecrets(shape) || (builtIn === 'arrayUnique' && hasSecretsInside(shape));
}

/**
 * Runs a validator on a value that is or holds secrets.
 *
 * @param mayReveal - Whether it may take a single secret for a `Secret`, whatever its wording.
 */
export function validateSecrets(
  rule: Rule,
  shape: Shape,
  value: unknown,
  args: ValidationArguments,
  mayReveal = false,
): unknown {
  const validator = rule.validator();
  // The identifier of `@ArrayUnique` may pick a secret out of an instance.
  if (!holdsSecrets(shape)) return validator.validate(replaceSecrets(value, interning(), []), args);
  if (!isGeneric(rule, args)) return validator.validate(replaceSecrets(value, interning()), args);
  // A user's function that is given a collection, or is the identifier of `@ArrayUnique`, may call `reveal`.
  const isStock = !!rule.builtIn && rule.builtIn !== 'arrayUnique' && rule.author() !== 'user';
  const constraints = isStock ? (replaceSecrets(args.constraints, textOf) as unknown[]) : args.constraints;
  const replace = isStock || (value instanceof Secret && !mayReveal) ? textOf : interning(openSecret);
  return validator.validate(replaceSecrets(value, replace), { ...args, constraints });
}

/**
 * Whether a validator is a general one, as class-validator's own are: its default message has `$property`. Such a one
 * expects text, not a `Secret`.
 */
function isGeneric({ builtIn, validator }: Rule, args: ValidationArguments): boolean {
  try {
    return (
      !!builtIn ||
      !!validator()
        .defaultMessage?.({ ...args, value: '' })
        .includes('$property')
    );
  } catch {
    return false;
  }
}

type Replacer = (secret: Secret) => unknown;

const textOf: Replacer = (secret) => secret.reveal();

/** Gives one object for each text. */
function interning(create?: (text: string) => object): Replacer {
  const byText = new Map<string, object>();
  return (secret) => {
    const text = secret.reveal();
    if (!byText.has(text)) byText.set(text, create?.(text) ?? secret);
    return byText.get(text);
  };
}

/**
 * A value with its secrets replaced. What does not change is not copied.
 *
 * @param around - The classes of the instances around it. Without this, no instance is entered. None is entered inside
 *   another of its class, or each level of a tree would go through all that is below it.
 */
function replaceSecrets(
  value: unknown,
  replace: Replacer,
  around?: readonly unknown[],
  copies = new Map<unknown, unknown>(),
): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Secret) return replace(value);
  if (copies.has(value)) return copies.get(value);
  copies.set(value, value);
  const found = classify(value);
  const isEntered = found.is === 'instance' && around !== undefined && !around.includes(classOf(value));
  if (!isEntered && found.is !== 'collection') return value;
  const collection = found.is === 'collection' ? found.collection : collections.record;
  const inner = isEntered ? [...around, classOf(value)] : around;
  const members = [...collection.entries(value)];
  const replaced = members.map(([, member]) => replaceSecrets(member, replace, inner, copies));
  if (members.every(([, member], at) => Object.is(member, replaced[at]))) return value;
  const copy = (isEntered ? Object.create(value) : collection.create()) as object;
  members.forEach(([key], at) =>
    isEntered ? defineField(copy, key as string, replaced[at]) : collection.add(copy, key, replaced[at]),
  );
  copies.set(value, copy);
  return copy;
}
