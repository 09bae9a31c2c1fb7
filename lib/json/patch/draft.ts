import { isDeepStrictEqual } from 'node:util';
import { rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import {
  carryErrorParts,
  classify,
  copyWith,
  factoryOf,
  fieldValueOf,
  finishCopy,
  handOverInput,
  isCreated,
  modelOf,
} from '../../model/index.js';
import { type AnyClass, type Data, isData } from '../../support/index.js';
import { holdsSame, membersOf } from './parts.js';

/** The copy of an object that a patch works on. */
export class Draft {
  /**
   * The copy itself. For a class with `create`, the plain fields on the class's prototype, until `finish` builds it.
   */
  readonly fields: Data;
  private readonly written = new Set<string>();
  private readonly removed = new Set<string>();

  constructor(
    private readonly original: Data,
    readonly target: AnyClass,
  ) {
    this.fields = isCreated(target) ? this.withPrototype({ ...original }, original) : copyInstance(original, target);
  }

  noteWritten(key: string): void {
    this.written.add(key);
  }

  /** Leaves a field as an input without its key would: with its default, if it has one. */
  remove(key: string): void {
    this.removed.add(key);
    const blank = isCreated(this.target) ? undefined : (factoryOf(this.target)({}) as Data);
    if (blank && key in blank) Reflect.set(this.fields, key, blank[key]);
    else Reflect.deleteProperty(this.fields, key);
  }

  /** Whether a field has been removed, and gets its default only from `create`. */
  awaitsDefault(key: string): boolean {
    return isCreated(this.target) && this.removed.has(key);
  }

  /**
   * Whether a getter returns something else than its setter stores, such as a masked copy. Merging a patch into the
   * getter's result would then lose data.
   */
  masks(key: string): boolean {
    const { original, target } = this;
    const shown = modelOf(target).fields.get(key)?.member?.set && fieldValueOf(original, key);
    if (!isData(shown) || isCreated(target) || Object.values(original).includes(shown)) return false;
    const copy = copyInstance(original, target);
    try {
      copy[key] = shown;
    } catch (error) {
      rethrowUnlessFromInput(error);
      return true;
    }
    // Numbers and dates are ignored, since a setter may update a counter or a timestamp.
    const isContent = (value: unknown): boolean => typeof value === 'string' || membersOf(value).size > 0;
    return Object.entries(original).some(([own, value]) => isContent(value) && !holdsSame(value, copy[own]));
  }

  /** Gives the patched instance. This runs `create`, if the class has one, which may throw. */
  finish(): object {
    const { fields, target, removed } = this;
    if (!isCreated(target)) return fields;
    const before = { ...this.original };
    const changes = Object.fromEntries(Object.entries(fields).filter(([key]) => this.written.has(key)));
    // The defaults of such a class exist only once `create` has run.
    const defaults = removed.size > 0 ? (factoryOf(target)({ ...fields }) as Data) : {};
    for (const key of removed) {
      if (Object.hasOwn(defaults, key) || Object.hasOwn(fields, key)) changes[key] = fields[key] ?? defaults[key];
      else delete before[key];
    }
    return copyWith(this.withPrototype(before, fields), changes);
  }

  private withPrototype(fields: Data, keptFrom: object): Data {
    handOverInput(keptFrom, fields);
    carryErrorParts(keptFrom, Object.setPrototypeOf(fields, this.target.prototype) as Data);
    return fields;
  }
}

function copyInstance(original: Data, target: AnyClass): Data {
  const accessors = [...modelOf(target).fields.values()].filter(({ member }) => member?.get && member.set);
  // A setter may write into a collection that the object holds, and so into the original's.
  const own = Object.entries(original).map(([key, value]) => [key, accessors.length > 0 ? shallowCopy(value) : value]);
  const copy = finishCopy(original, factoryOf(target)({}), Object.fromEntries(own) as Data, isDeepStrictEqual) as Data;
  // It may also keep its value in a #private field, which no copy of the fields reaches.
  for (const { key } of accessors) if (!isDeepStrictEqual(copy[key], original[key])) copy[key] = original[key];
  return copy;
}

/** A copy of a collection, with the same members. Any other value stays as it is. */
export function shallowCopy(value: unknown): unknown {
  const found = classify(value);
  if (found.is !== 'collection') return value;
  const copy = found.collection.create() as object;
  for (const [key, member] of found.collection.entries(value)) found.collection.add(copy, key, member);
  handOverInput(value as object, copy);
  return copy;
}
