import { DefinitionError } from '../../registry/errors.js';
import { keepInput } from '../../registry/kept-input.js';
import { encodeAny } from '../encode/encode.js';
import type { InputPlan } from '../plan/input-plan.js';
import { fillTagField } from '../plan/tagging.js';
import { type Data, isBehaviour, isObject, put, shorten, take } from '../values.js';
import { readPlain } from './read-plain.js';
import type { Run } from './run.js';

/** Reports a key under `unknownKeys: 'reject'`, in the words of class-validator's `forbidNonWhitelisted`. */
export function refuseKey(key: string, run: Run): void {
  run.add({ path: [key], code: 'whitelistValidation', message: `property ${shorten(key)} should not exist` });
}

/** Deals with what a class has beyond its decorated fields, and with what an input has beyond them. */
export class OtherKeys {
  /** Whether a new instance must be passed to `meet`. The first one shows what no decorator does. */
  wantsInstance = true;
  /** Whether `read` has anything to do. */
  wantsInput = true;
  /** The keys of an input that could change an undecorated field. */
  private watched: readonly string[] = [];

  constructor(
    private readonly plan: InputPlan,
    /** Whether `create` makes the instances, so that no two need be alike. */
    private readonly created: boolean,
  ) {}

  /** Looks at an instance before input is written to it. */
  meet(instance: Data): void {
    if (!this.wantsInstance) return;
    const { plan, created } = this;
    if (!created && Object.isFrozen(instance) && plan.fields.some(({ writable }) => writable)) {
      throw new DefinitionError(
        'CONSTRUCTOR_FREEZES',
        `${plan.name} freezes itself in its constructor, so its fields cannot be set. Freeze it in a \`create\` option instead.`,
      );
    }
    const filledTag = plan.tagging !== undefined && fillTagField(instance, plan.tagging, plan.decoratesTag);
    const undecorated = Object.keys(instance).filter((key) => !plan.known.has(key) && !plan.isClosed(key));
    this.watched =
      plan.unvalidated.size === 0 ? undecorated : [...new Set([...undecorated, ...plan.unvalidated.keys()])];
    this.wantsInput = plan.mode !== 'strip' || this.watched.length > 0;
    this.wantsInstance = created || filledTag;
  }

  /** Keeps, strips or refuses each key that no field takes, apart from those in `settled`. */
  read(instance: Data, input: Data, run: Run, depth: number, settled?: ReadonlySet<PropertyKey>): void {
    const { plan } = this;
    const { mode } = plan;
    let shadowed: Data | undefined;
    for (const name of mode === 'strip' ? this.watched : Object.keys(input)) {
      if (plan.known.has(name) || settled?.has(name)) continue;
      if (run.full) break;
      const given = take(input, name);
      const key = plan.unvalidated.get(name) ?? name;
      if (given === undefined) continue;
      if (plan.isClosed(name) || isBehaviour(instance, key)) {
        if (mode === 'reject') refuseKey(name, run);
        const isEchoed = name === plan.tagging?.key || !plan.isClosed(name);
        if (plan.tagging && mode !== 'strip' && isEchoed)
          put((shadowed ??= {}), name, readPlain(given, run, depth + 1));
      } else if (mode === 'keep' || (mode === 'fallback' && instance[key] === undefined)) {
        Reflect.set(instance, key, readPlain(given, run, depth + 1));
      } else if (!Object.hasOwn(instance, key) && !plan.unvalidated.has(name)) {
        if (mode === 'reject') refuseKey(name, run);
      } else if (!changesNothing(instance[key], given)) {
        const cure = plan.holdsClass(key) ? '@ValidateNested()' : 'a validator or @Allow()';
        const message = `is not open to input. To let input set ${plan.name}.${key}, add ${cure} to it`;
        run.refuse('undecoratedField', message, name);
      }
    }
    if (shadowed) keepInput(instance, { shadowed });
  }
}

/** Whether an input only repeats what `encode` gives for a field. */
function changesNothing(held: unknown, given: unknown): boolean {
  try {
    return isSame(encodeAny(held), given);
  } catch {
    // What cannot be encoded cannot have been repeated.
    return false;
  }
}

/** Compares encoded data with an input. It goes no deeper than the former. */
function isSame(encoded: unknown, given: unknown): boolean {
  if (Array.isArray(encoded)) {
    return Array.isArray(given) && given.length === encoded.length && encoded.every((e, at) => isSame(e, given[at]));
  }
  if (!isObject(encoded) || !isObject(given)) return encoded === given || Object.is(encoded, given);
  const keys = Object.keys(encoded);
  return keys.length === Object.keys(given).length && keys.every((key) => isSame(encoded[key], take(given, key)));
}
