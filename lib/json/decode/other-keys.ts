import type { DecodeRun } from '../../codec-runtime/index.js';
import { ANY, fillTagField, type InputPlan, isErrorProperty, keepInput } from '../../model/index.js';
import { type Data, DefinitionError, isBehaviour, isData, readKey, shorten, writeOwnKey } from '../../support/index.js';
import { encodeConfigOf } from '../encode/encode-config.js';
import { encodeWithConfig } from '../encode/encode.js';
import type { Reader } from './config.js';
import { readPlain } from './read-plain.js';

/** Reports a key under `unknownKeys: 'reject'`, in the words of class-validator's `forbidNonWhitelisted`. */
export function refuseKey(key: string, run: DecodeRun): void {
  run.add({ path: [key], code: 'whitelistValidation', message: `property ${shorten(key)} should not exist` });
}

/** Reports input that would change a field without a validator. `name` is its key in JSON. */
export function refuseUndecorated(plan: InputPlan, key: string, name: string, run: DecodeRun): void {
  const cure = plan.holdsClass(key) ? '@ValidateNested()' : 'a validator or @Allow()';
  run.refuse('undecoratedField', `is not open to input. To let input set ${plan.name}.${key}, add ${cure} to it`, name);
}

/** Handles the keys of an input that no field takes, and keeps them from changing a class's undecorated fields. */
export class OtherKeys {
  /** Whether a new instance must be passed to `inspectInstance`. Only an instance shows the undecorated fields. */
  wantsInstance = true;
  /** Whether `read` has anything to do. */
  wantsInput = true;
  /** The keys of an input that could change an undecorated field. */
  private watched: readonly string[] = [];

  constructor(
    private readonly plan: InputPlan,
    /** Whether `create` makes the instances, so that each may have other fields. */
    private readonly created: boolean,
    /** Gives the reader of a key that is kept. */
    private readonly readerOf: (key: string) => Reader = () => readPlain,
  ) {}

  /** Finds the undecorated fields of an instance and fills its tag field, before input is written to it. */
  inspectInstance(instance: Data): void {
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
    if (plan.policy.guardsUndecoratedFields)
      this.watched =
        plan.unvalidated.size === 0 ? undecorated : [...new Set([...undecorated, ...plan.unvalidated.keys()])];
    this.wantsInput = plan.mode !== 'strip' || this.watched.length > 0;
    this.wantsInstance = created || filledTag;
  }

  /** Keeps, strips or refuses each key that no field takes, apart from those in `settled`. */
  read(instance: Data, input: Data, run: DecodeRun, depth: number, settled?: ReadonlySet<PropertyKey>): void {
    const { plan } = this;
    const { mode, policy } = plan;
    let shadowed: Data | undefined;
    for (const name of mode === 'strip' ? this.watched : Object.keys(input)) {
      if (plan.known.has(name) || settled?.has(name)) continue;
      if (run.full) break;
      const given = readKey(input, name);
      const key = plan.unvalidated.get(name) ?? name;
      if (given === undefined) continue;
      const isClosed =
        plan.isClosed(name) || isBehaviour(instance, key) || (mode === 'fallback' && isErrorProperty(instance, key));
      if (policy.dropsSilently(name, isClosed)) continue;
      if (isClosed) {
        if (mode === 'reject') refuseKey(name, run);
        const isEchoed = name === plan.tagging?.key || !plan.isClosed(name);
        if (plan.tagging && mode !== 'strip' && isEchoed)
          writeOwnKey((shadowed ??= {}), name, readPlain(given, run, depth + 1));
      } else if (mode === 'keep' || (mode === 'fallback' && instance[key] === undefined)) {
        const mark = run.count;
        Reflect.set(instance, key, this.readerOf(key)(given, run, depth + 1));
        run.nest(mark, name);
      } else if (policy.guardsUndecoratedFields && (Object.hasOwn(instance, key) || plan.unvalidated.has(name))) {
        if (!changesNothing(instance[key], given, plan)) refuseUndecorated(plan, key, name, run);
      } else if (mode === 'reject') {
        refuseKey(key, run);
        if (policy.keepsRefusedKeys) Reflect.set(instance, key, given);
      }
    }
    if (shadowed) keepInput(instance, { shadowed });
  }
}

/** Whether an input only repeats what `encode` gives for a field. */
function changesNothing(value: unknown, given: unknown, { settings }: InputPlan): boolean {
  try {
    return equalsEncoded(encodeWithConfig(value, ANY, encodeConfigOf(undefined, settings.naming)), given);
  } catch {
    // A client cannot be echoing a value that cannot be encoded.
    return false;
  }
}

/** Compares encoded data with an input. It goes no deeper than the former. */
function equalsEncoded(encoded: unknown, given: unknown): boolean {
  if (Array.isArray(encoded)) {
    return (
      Array.isArray(given) && given.length === encoded.length && encoded.every((e, at) => equalsEncoded(e, given[at]))
    );
  }
  if (!isData(encoded) || !isData(given)) return encoded === given || Object.is(encoded, given);
  const keys = Object.keys(encoded);
  return (
    keys.length === Object.keys(given).length && keys.every((key) => equalsEncoded(encoded[key], readKey(given, key)))
  );
}
