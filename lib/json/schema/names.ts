import { isObject, shared } from '../../support/index.js';
import { Definition } from './definitions.js';

const SUFFIXES = { output: 'Output', patch: 'Patch' };

/** Hands out unique schema names, with a number added where two classes have the same name. */
class UniqueNames {
  private readonly given = new WeakMap<object, Map<string, string>>();
  private readonly taken = new Set<string>();

  /** `form` tells apart the several schemas of one subject. */
  of(identity: object, form: string, wanted: string): string {
    const byForm = this.given.get(identity) ?? new Map<string, string>();
    let name = byForm.get(form);
    if (name !== undefined) return name;
    // These are the characters that OpenAPI allows, and none needs escaping in a reference.
    const base = wanted.replace(/[^\w.-]|^_/g, '-') || 'Kind';
    name = base;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${base}${suffix}`;
    this.taken.add(name);
    this.given.set(identity, byForm.set(form, name));
    return name;
  }
}

/** Names definitions. A class that is used with several configs gets a second name only if its schemas differ. */
export class SchemaCatalog {
  private readonly named = new WeakMap<Definition, string>();
  /** For each subject and side, its definitions that differ from one another. */
  private readonly distinct = new WeakMap<object, Map<string, Definition[]>>();

  constructor(private readonly names = new UniqueNames()) {}

  /** A definition for output or for a patch has the name of its input, with a suffix where the two differ. */
  nameOf(definition: Definition): string {
    let name = this.named.get(definition);
    if (name === undefined) this.named.set(definition, (name = this.chooseName(definition)));
    return name;
  }

  private chooseName(definition: Definition): string {
    const { subject, view } = definition;
    if (view.side !== 'input') {
      const inputName = this.nameOf(definition.input);
      if (isSameSchema(definition, definition.input)) return inputName;
      return this.nameAmong(view.side, definition, inputName + SUFFIXES[view.side]);
    }
    if (!view.api?.isNameTaken(subject.described, view.config.naming))
      return this.nameAmong('input', definition, subject.name);
    // Reserves the plain name, so that this one gets a number.
    this.names.of(subject.identity, 'input 0', subject.name);
    return this.nameAmong('second input', definition, subject.name);
  }

  private nameAmong(use: string, definition: Definition, wanted: string): string {
    const { identity } = definition.subject;
    const byUse = this.distinct.get(identity) ?? new Map<string, Definition[]>();
    // Swagger's schemas have more keywords than the plain ones, which must not earn them a numbered name.
    const key = `${use} ${definition.view.api !== undefined}`;
    const earlier = byUse.get(key) ?? [];
    const at = earlier.findIndex((other) => isSameSchema(definition, other));
    if (at < 0) this.distinct.set(identity, byUse.set(key, [...earlier, definition]));
    return this.names.of(identity, `${use} ${at < 0 ? earlier.length : at}`, wanted);
  }
}

/** Names for schemas that separate calls put into one OpenAPI document: unique in the process. */
export const components = new SchemaCatalog(shared('schema names', () => new UniqueNames()));

/** Compares schemas through their references. A pair that is met again is already being compared. */
function isSameSchema(a: unknown, b: unknown, met = new Map<Definition, Set<Definition>>()): boolean {
  if (a === b) return true;
  if (a instanceof Definition || b instanceof Definition) {
    if (!(a instanceof Definition && b instanceof Definition) || a.subject.identity !== b.subject.identity)
      return false;
    if (met.get(a)?.has(b)) return true;
    met.set(a, (met.get(a) ?? new Set<Definition>()).add(b));
    return isSameSchema(a.schema, b.schema, met);
  }
  if (!isObject(a) || !isObject(b) || Array.isArray(a) !== Array.isArray(b)) return false;
  const entries = Object.entries(a);
  return (
    entries.length === Object.keys(b).length &&
    entries.every(([key, value]) => Object.hasOwn(b, key) && isSameSchema(value, Reflect.get(b, key), met))
  );
}
