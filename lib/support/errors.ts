const BRANDS = Symbol.for('sealed-kinds.error');

/** One thing wrong with an input. */
export interface Issue {
  /** The keys and indexes that lead from the root of the input to the fault. */
  readonly path: readonly (string | number)[];
  /** A stable name for the sort of fault. */
  readonly code: string;
  /** What is wrong, in a sentence. */
  readonly message: string;
}

/** The base of every error that this package throws. `instanceof` holds across copies of the package. */
export class KindError extends Error {
  /** A stable name for the cause. An error that lists several faults has the first one's. See `docs/errors.md`. */
  readonly code: string;

  /** Makes an error whose stack begins with its class and its code. */
  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.stack = this.stack?.replace(/^\w*Error/, () => `${this.name} [${code}]`);
  }

  /** Recognises errors by their brand, so that those of another copy of the package count too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (!Object.hasOwn(this.prototype, BRANDS)) return Function.prototype[Symbol.hasInstance].call(this, value);
    return brandsOf(value).includes(this.prototype.name);
  }

  /** The class, the code and the message. */
  override toString(): string {
    return `${this.name} [${this.code}]: ${this.message}`;
  }
}

/** A mistake in the declarations: the program must change. */
export class DefinitionError extends KindError {}

/** A value is not what the call needs: not a variant of the kind, another variant, or one without an arm. */
export class MatchError extends KindError {}

/** An input is not a valid value of the kind. */
export class DecodeError extends KindError {
  /** Every fault that was found, up to the limit. */
  readonly issues: readonly Issue[];

  /** Makes an error that carries its issues. */
  constructor(code: string, message: string, issues: readonly Issue[], options?: { cause?: unknown }) {
    super(code, message, options);
    this.issues = issues;
  }
}

/** A value cannot be written as JSON, or could not be read back once stored. */
export class EncodeError extends KindError {}

/** A variant's concrete cannot be built. */
export class ResolveError extends KindError {}

/** A state cannot take an event, or the event's method broke the table. */
export class TransitionError extends KindError {
  /** The name of the kind. */
  readonly kind: string;
  /** The tag of the state that was sent the event. */
  readonly state: string;
  /** The event that was sent. */
  readonly event: string;
  /** The events that the state would take: those whose guards pass. */
  readonly allowed: readonly string[];
  /** What the guard that refused the event gave as its reason. */
  declare readonly reason?: string;

  /** Makes an error that says what was tried and what is allowed. */
  constructor(
    code: string,
    message: string,
    attempt: Pick<TransitionError, 'kind' | 'state' | 'event' | 'allowed' | 'reason'>,
  ) {
    super(code, message);
    this.kind = attempt.kind;
    this.state = attempt.state;
    this.event = attempt.event;
    this.allowed = attempt.allowed;
    if (attempt.reason !== undefined) this.reason = attempt.reason;
  }
}

function brandsOf(value: unknown): readonly string[] {
  return (value as { [BRANDS]?: readonly string[] } | null | undefined)?.[BRANDS] ?? [];
}

// The names come from these keys, which a minifier leaves alone.
const classes = { KindError, DefinitionError, MatchError, DecodeError, EncodeError, ResolveError, TransitionError };
for (const [name, { prototype }] of Object.entries(classes)) {
  Object.defineProperties(prototype, {
    name: { value: name, writable: true, configurable: true },
    [BRANDS]: { value: [...brandsOf(prototype), name] },
  });
}
