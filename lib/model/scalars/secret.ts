import { Buffer } from 'node:buffer';
import { EncodeAbort } from '../../codec-runtime/index.js';
import { describe, isObject, MatchError, shared } from '../../support/index.js';
import type { ScalarType } from './scalar-type.js';

/** What is shown in place of a secret. */
export const SECRET_MASK = '[secret]';

const BRAND = Symbol.for('sealed-kinds.secret');
const EMPTIED = 'has lost its text: a deep copy or a proxy cannot carry it. Copy with clone(), or share the Secret';

// Not in a field, even a #private one, so that nothing which walks or inspects an object can reach it.
const texts = shared('secret texts', () => new WeakMap<object, string>());

/** A text that serves as a {@link Secret} too, for a validator that may have been written for either. */
export function openSecret(text: string): object {
  return Object.defineProperties(Object(text) as object, {
    [BRAND]: { value: true },
    reveal: { value: () => text },
    equals: { value: (other: Secret) => new Secret(text).equals(other) },
  });
}

/**
 * A string that only {@link Secret.reveal} gives back. Input writes it and storage keeps it, `encode` leaves it out,
 * and everything else shows `[secret]`. The text may be empty, so give the field `@IsNotEmpty()`.
 *
 * A validator of your own is given the text if its default message has `$property`, and otherwise the `Secret`. Inside
 * a collection, and under class-validator's own `validate`, that text is a `String` object that also has `reveal()`.
 * `args.value` and `args.object` never hold the text, so compare two fields with
 * `args.value.equals(args.object.password)`.
 *
 * @example `@Holds(() => Secret) @IsNotEmpty() apiKey!: Secret;`
 */
export class Secret {
  /** Keeps the compiler from taking another object with these methods for a Secret. */
  declare private readonly isSecret: true;

  /** Wraps a text. */
  constructor(text: string) {
    // A library that copies objects calls this without arguments. Its copy stays empty.
    if (arguments.length === 0) return;
    if (typeof text !== 'string' || text === SECRET_MASK) {
      const given = text === SECRET_MASK ? `its own mask, ${SECRET_MASK}` : describe(text);
      throw new MatchError('SECRET_INVALID', `A Secret was given ${given}. Give it the secret text.`);
    }
    texts.set(this, text);
  }

  /** Recognises the secrets of another copy of the package too. */
  static [Symbol.hasInstance](value: unknown): boolean {
    return this === Secret
      ? isObject(value) && BRAND in value
      : Function.prototype[Symbol.hasInstance].call(this, value);
  }

  /** The text. */
  reveal(): string {
    const text = texts.get(this);
    if (text === undefined) throw new MatchError('SECRET_EMPTY', `This Secret ${EMPTIED}.`);
    return text;
  }

  /** Whether another secret has the same text. The time taken does not tell where they differ. */
  equals(other: Secret): boolean {
    if (!(other instanceof Secret)) return false;
    const [own, others] = [Buffer.from(this.reveal(), 'utf16le'), Buffer.from(other.reveal(), 'utf16le')];
    // Loaded on demand, since it would add to the time that importing the package takes.
    return own.length === others.length && process.getBuiltinModule('node:crypto').timingSafeEqual(own, others);
  }

  /** Gives `[secret]`. */
  toString(): string {
    return SECRET_MASK;
  }

  /** Gives `[secret]`. */
  toJSON(): string {
    return SECRET_MASK;
  }
}

Object.defineProperties(Secret.prototype, {
  [BRAND]: { value: true },
  [Symbol.for('nodejs.util.inspect.custom')]: { value: () => SECRET_MASK },
});

function fromText(text: unknown): Secret | undefined {
  return typeof text === 'string' && text !== SECRET_MASK ? new Secret(text) : undefined;
}

/** Secrets, stored as their plain text. */
export const secretScalar: ScalarType<Secret> = {
  type: Secret,
  is: (value) => value instanceof Secret,
  code: 'isSecret',
  expected: `a string other than the mask ${SECRET_MASK}`,
  decode: (input) => (texts.has(input as object) ? (input as Secret) : fromText(input)),
  encode: undefined,
  schema: { type: 'string', format: 'password', writeOnly: true },
  store(secret) {
    if (!texts.has(secret)) throw new EncodeAbort('SECRET_EMPTY', `is a Secret that ${EMPTIED}.`);
    return secret.reveal();
  },
  restore: fromText,
  equals: (a, b) => a.equals(b),
  // A secret never changes, so a copy may share it.
  clone: (secret) => secret,
};
