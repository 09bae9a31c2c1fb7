import {
  addToPath,
  CALL_GROUPS,
  type CallGroups,
  callGroupsOf,
  toEncodeError,
  underGroups,
} from '../../codec-runtime/index.js';
import { ANY, hidesUndeclaredKeys, type OutputPlan, type Shape } from '../../model/index.js';
import { entryOf, type KindTable } from '../../registry/index.js';
import {
  type AnyClass,
  type Data,
  describe,
  isData,
  isPlainObject,
  MatchError,
  nameOf,
  perClass,
} from '../../support/index.js';
import { callOptionsOf } from '../options.js';
import { DEFAULT_CONFIG, type EncodeConfig, encodeConfigOf, inSharedConfig, type WriterSlot } from './encode-config.js';
import { noteGroups } from './redact.js';
import { classSlot, kindSlots, variantWriterSlot } from './write-class.js';
import { fieldAt, writeField } from './write-field.js';
import { writeValue } from './write-value.js';

/** Finds the slot that writes a value, and refuses a value of the wrong type. */
type SlotFinder = (value: unknown, config: EncodeConfig, operation: string) => WriterSlot;

/** `encode` and `stringify`, without their types. */
interface Encoder {
  encode(value: unknown, options?: unknown): unknown;
  stringify(value: unknown, options?: unknown): string | undefined;
}

/** Makes the encoder of a kind. */
export function kindEncoder(table: KindTable): Encoder {
  const defaultSlot = kindSlots(DEFAULT_CONFIG);
  return encoderOver((value, config, operation) => {
    const entry = entryOf(table, value, operation);
    return config === DEFAULT_CONFIG
      ? defaultSlot(value as Data, entry)
      : variantWriterSlot(value as Data, entry, config);
  }, table.name);
}

/** Makes the encoder of an ordinary class. It also takes any other object, and writes it by that class's decorators. */
export function classEncoder(target: AnyClass): Encoder {
  const defaultSlot = classSlot(target.prototype, DEFAULT_CONFIG);
  return encoderOver((value, config, operation) => {
    if (!isData(value)) {
      const problem = `${operation} needs an instance of ${nameOf(target)} but was given ${describe(value)}.`;
      throw new MatchError('VALUE_NOT_AN_OBJECT', `${problem} For a list, call it on each element.`);
    }
    if (value.constructor === target && config === DEFAULT_CONFIG) return defaultSlot;
    return classSlot(isPlainObject(value) ? target.prototype : Object.getPrototypeOf(value), config, target);
  });
}

const UNDER_GROUPS = encodeConfigOf({ groups: CALL_GROUPS });

function encoderOver(slotOf: SlotFinder, kind?: string): Encoder {
  function write(value: unknown, config: EncodeConfig): unknown {
    const slot = slotOf(value, config, 'encode');
    try {
      return slot.write(value as Data, [], 0);
    } catch (error) {
      throw toEncodeError(error, value, 'encoded', kind);
    }
  }

  function print(value: unknown, config: EncodeConfig): string | undefined {
    const slot = slotOf(value, config, 'stringify');
    try {
      return slot.print(value as Data, [], 0);
    } catch (error) {
      // A printer does not track its path. The writer throws the same error, with the path.
      write(value, config);
      throw toEncodeError(error, value, 'encoded', kind);
    }
  }

  return {
    encode(value, options) {
      const groups = typeof options === 'object' && groupsIn(options);
      return groups ? writeUnder(groups, value) : write(value, DEFAULT_CONFIG);
    },
    stringify(value, options) {
      const groups = typeof options === 'object' && groupsIn(options);
      return groups ? printUnder(groups, value) : print(value, DEFAULT_CONFIG);
    },
  };

  function writeUnder(groups: CallGroups, value: unknown): unknown {
    return noteGroups(underGroups(groups, () => write(value, UNDER_GROUPS)));
  }

  function printUnder(groups: CallGroups, value: unknown): string | undefined {
    return underGroups(groups, () => print(value, UNDER_GROUPS));
  }
}

function groupsIn(options: unknown): CallGroups | undefined {
  const { groups } = callOptionsOf(options);
  return groups?.length ? callGroupsOf(groups) : undefined;
}

/** Encodes a value of any type, under some groups. */
export function encodeAny(value: unknown, shape: Shape = ANY, groups?: readonly string[]): unknown {
  return encodeWithConfig(value, shape, encodeConfigOf({ groups }));
}

/** Like {@link encodeAny}, under all the options of a serializer. */
export function encodeWithConfig(value: unknown, shape: Shape, config: EncodeConfig): unknown {
  try {
    return inSharedConfig(config, (shared) => writeValue(value, shape, shared, [], 0));
  } catch (error) {
    throw toEncodeError(error, value, 'encoded');
  }
}

const fieldConfigs = perClass((target) => encodeConfigOf(undefined, undefined, hidesUndeclaredKeys(target)));

/** Encodes one field of a value, as `encode` would. Gives `undefined` for one that does not go out. */
export function encodeField(plan: OutputPlan, key: string, value: Data): unknown {
  const field = fieldAt(plan, key);
  try {
    return field && writeField(field, value, fieldConfigs(plan.target), [], 0);
  } catch (error) {
    throw toEncodeError(addToPath(key, error), value, 'encoded');
  }
}
