import { addToPath, EncodeAbort } from '../codec-runtime/index.js';
import { classify } from '../model/index.js';
import { type Data, describe, isData, isObject, isPlainObject, writeOwnKey } from '../support/index.js';
import { DeferredFields } from './deferred-fields.js';
import {
  entriesUnder,
  escapeKey,
  markedCollections,
  markedScalars,
  markerOf,
  needsDeclaring,
  UNDEFINED,
  unescapeKey,
} from './format.js';

/** On an opened object: the marker that stood around it. It is enumerable, so that a spread carries it along. */
const WRAPPER = Symbol('wrapper');

/** Data of up to this many levels is always opened at once. */
const MOST_PLAIN_LEVELS = 16;

/**
 * Stored JSON as plain data that knows no class, and back. Dates, maps and the like are opened. A nested variant keeps
 * its `$version` as a key, so that it goes wherever its fields are moved, spread or copied to.
 */
export class StepData {
  /** The stored object that each opened one came from. */
  private readonly origins = new WeakMap<object, Data>();

  private deferred: DeferredFields | undefined;
  /** How many levels the JSON has that `close` gave last. */
  private height = 0;

  /**
   * @param formatKeys - The `$` keys that are not a user's. A user's key of the same name stays escaped.
   * @param deepParts - The parts with many levels that `close` has made under these keys. They are well-formed and
   *   nobody else has them, so a step gets its copy of an object inside one only if it looks.
   */
  constructor(
    private readonly formatKeys: readonly string[],
    private readonly deepParts?: WeakSet<object>,
  ) {}

  /** Like `open`, for the row that a step is given. Its own fields are never left for later. */
  openRow(row: Data): Data {
    return markerOf(row) === undefined ? this.openFields(row, false) : (this.open(row) as Data);
  }

  /** Gives a fresh copy, or throws an `EncodeAbort` where an encoding is malformed. */
  open(stored: unknown): unknown {
    if (Array.isArray(stored)) return stored.map((member, at) => atKey(at, () => this.open(member)));
    if (!isObject(stored)) return stored;
    if (!isPlainObject(stored)) throw new EncodeAbort('invalidEncoding', `must be JSON, but is ${describe(stored)}`);
    const marker = markerOf(stored);
    if (marker === undefined || this.formatKeys.includes(marker)) return this.openFields(stored);
    if (marker === UNDEFINED) return undefined;
    const value = this.openMarked(marker, stored[marker], this.deepParts?.has(stored));
    if (value === undefined) throw new EncodeAbort('invalidEncoding', `is a malformed ${marker}`);
    return value;
  }

  /**
   * Gives stored JSON again, or throws an `EncodeAbort`. A key that holds `undefined` is dropped, unless it was stored so.
   *
   * @param before - What was stored at the same place.
   */
  close(value: unknown, before?: unknown): unknown {
    const found = classify(value);
    this.height = 0;
    if (found.is === 'null or undefined') return value === null ? null : { [UNDEFINED]: true };
    if (found.is === 'scalar' && !needsDeclaring(found.scalar)) return found.scalar.store(value);
    if (found.is !== 'collection') {
      throw new EncodeAbort('upgradeFailed', `was set to ${describe(value)} by an upgrade, which must give plain data`);
    }
    if (isPlainObject(value)) return this.closeFields(value, this.origins.get(value) ?? before);
    const { isKeyed, marker } = found.collection;
    let height = 0;
    const measured = (part: unknown): unknown => ((height = Math.max(height, this.height)), part);
    const members = Array.from(found.collection.entries(value), ([key, member], at) =>
      atKey(at, () =>
        isKeyed
          ? [measured(this.close(key)), measured(this.close(member))]
          : measured(this.close(member, Array.isArray(before) ? before[at] : undefined)),
      ),
    );
    return this.closed(marker ? { [marker]: members } : members, height);
  }

  /** @param height - That of its deepest member. */
  private closed<Stored extends object>(stored: Stored, height: number): Stored {
    this.height = height + 1;
    if (this.height > MOST_PLAIN_LEVELS) this.deepParts?.add(stored);
    return stored;
  }

  private openMarked(marker: string, content: unknown, isDeep: boolean | undefined): unknown {
    const scalar = markedScalars.get(marker);
    if (scalar) return scalar.restore(content);
    const collection = markedCollections.get(marker);
    if (!collection)
      return isData(content) ? Object.assign(this.openFields(content, isDeep), { [WRAPPER]: marker }) : undefined;
    const entries = entriesUnder(collection, content);
    const opened: unknown = entries && collection.create();
    for (const [at, [key, member]] of entries?.entries() ?? []) {
      atKey(at, () => collection.add(opened, this.open(key), this.open(member)));
    }
    return opened;
  }

  private openFields(stored: Data, defers = this.deepParts?.has(stored)): Data {
    const fields: Data = {};
    for (const name of Object.keys(stored)) {
      const key = this.isReserved(name) ? name : (unescapeKey(name) ?? name);
      const member = stored[name];
      if (defers && isObject(member)) {
        (this.deferred ??= new DeferredFields((part) => this.open(part))).define(fields, key, member);
        continue;
      }
      writeOwnKey(
        fields,
        key,
        atKey(key, () => this.open(member)),
      );
    }
    this.origins.set(fields, stored);
    return fields;
  }

  private closeFields(fields: Data & { [WRAPPER]?: string }, before: unknown): Data {
    const stored: Data = {};
    let height = 0;
    for (const key of Object.keys(fields)) {
      const name = this.isReserved(key) ? key : escapeKey(key);
      const untouched = this.deferred?.untouchedAt(fields, key);
      if (untouched) {
        writeOwnKey(stored, name, untouched);
        height = Math.max(height, MOST_PLAIN_LEVELS);
        continue;
      }
      const old = isData(before) ? before[name] : undefined;
      if (fields[key] === undefined && !(isData(old) && markerOf(old) === UNDEFINED)) continue;
      writeOwnKey(
        stored,
        name,
        atKey(key, () => this.close(fields[key], old)),
      );
      height = Math.max(height, this.height);
    }
    const wrapper = fields[WRAPPER];
    return this.closed(wrapper ? { [wrapper]: stored } : stored, height);
  }

  private isReserved(key: string): boolean {
    return key.startsWith('$') && this.formatKeys.includes(key.replace(/^\$+/, '$'));
  }
}

function atKey<T>(key: string | number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw addToPath(key, error);
  }
}
