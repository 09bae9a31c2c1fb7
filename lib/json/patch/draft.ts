import { isDeepStrictEqual } from 'node:util';
import {
  carryErrorParts,
  classify,
  copyWith,
  factoryOf,
  finishCopy,
  handOverInput,
  fieldValueOf,
  isCreated,
  modelOf,
} from '../../model/index.js';
import { rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import { type AnyClass, type Data, isData } from '../../support/index.js';
import { holdsSame, membersOf } from './parts.js';

/** The copy of an object that a patch works on. */
export class Draft {
  /** Where `create` makes the instances, this is only a stand-in with the class's methods. */
  readonly fields: Data;
  private readonly written = new Set<string>();
  private readonly removed = new Set<string>();

  constructor(
    private readonly original: Data,
    readonly target: AnyClass,
  ) {
    this.fields = isCreated(target) ? this.standIn({ ...original }, original) : copyOf(original, target);
  }

  /** Notes that a field is given a value. */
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

  /** Whether an accessor shows other data than it holds, so that setting what it gives would change the object. */
  masks(key: string): boolean {
    const { original, target } = this;
    const shown = modelOf(target).fields.get(key)?.member?.set && fieldValueOf(original, key);
    if (!isData(shown) || isCreated(target) || Object.values(original).includes(shown)) return false;
    const copy = copyOf(original, target);
    try {
      copy[key] = shown;
    } catch (error) {
      rethrowUnlessFromInput(error);
      return true;
    }
    // A setter may also count or date its calls.
    const isContent = (held: unknown): boolean => typeof held === 'string' || membersOf(held).size > 0;
    return Object.entries(original).some(([own, held]) => isContent(held) && !holdsSame(held, copy[own]));
  }

  /** Gives the new value. `create` has its say about the changes, and about what it derives from them. It may throw. */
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
    return copyWith(this.standIn(before, fields), changes);
  }

  private standIn(fields: Data, keptFrom: object): Data {
    handOverInput(keptFrom, fields);
    carryErrorParts(keptFrom, Object.setPrototypeOf(fields, this.target.prototype) as Data);
    return fields;
  }
}

function copyOf(original: Data, target: AnyClass): Data {
  const accessors = [...modelOf(target).fields.values()].filter(({ member }) => member?.get && member.set);
  // A setter may write into a collection that the object holds, and so into the original's.
  const own = Object.entries(original).map(([key, held]) => [key, accessors.length > 0 ? shallowCopy(held) : held]);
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
