import {
  blankOf,
  classify,
  collectionOf,
  declaredKeysOf,
  demandsOf,
  type FieldModel,
  modelOf,
  outcomeOfEmpty,
  scalarOfClass,
  type ScalarType,
  secretScalar,
  type Shape,
} from '../model/index.js';
import type { KindTable } from '../registry/index.js';
import { expectedFieldsOf, needsDeclaring, scalarOfRule, storedVersionOf } from '../stored-form/index.js';
import { type AnyClass, nameOf } from '../support/index.js';

// Users keep these in files, so every later release must read them.

/** What one field holds: a word for a single value, and an object for anything with parts. */
export type FieldSnapshot =
  | string
  | { readonly collection: string; readonly of: FieldSnapshot }
  | { readonly class: string }
  | { readonly subtypes: Readonly<Record<string, string>> }
  | { readonly kind: string };

/** The fields of a variant or of an ordinary class. */
export interface ClassSnapshot {
  readonly fields: Readonly<Record<string, FieldSnapshot>>;
  /** The fields that validators demand, and that have no default. */
  readonly required?: readonly string[];
  /** The fields that say that they may be missing. One without validators is in neither list. */
  readonly optional?: readonly string[];
  readonly aliases?: readonly string[];
}

/** The tags and the version of a kind. */
interface KindSnapshot {
  readonly discriminator: string;
  readonly version: number;
  readonly variants: Readonly<Record<string, ClassSnapshot>>;
}

/** A kind with all that its fields lead to. Names only tie the parts together, and may change freely. */
export interface Snapshot {
  readonly root: string;
  readonly kinds: Readonly<Record<string, KindSnapshot>>;
  readonly classes: Readonly<Record<string, ClassSnapshot>>;
}

/** What a field holds where nothing tells. */
export const UNKNOWN = 'unknown';

/** The suffix in the snapshot of a scalar that has its own `store` and `restore`. */
export const IN_OWN_FORM = ' in a stored form of its own';

/** Describes how a kind is stored today. It also gives the kind that each name stands for. */
export function takeSnapshot(root: KindTable): { snapshot: Snapshot; tables: ReadonlyMap<string, KindTable> } {
  const names = new Map<object, string>();
  const tables = new Map<string, KindTable>();
  const kinds = new Map<string, KindSnapshot>();
  const classes = new Map<string, ClassSnapshot>();

  /** Describes a kind or a class once, under a name that no other has. */
  function refer<T>(subject: object, wanted: string, into: Map<string, T>, describe: (name: string) => T): string {
    let name = names.get(subject);
    if (name !== undefined) return name;
    name = [...names.values()].includes(wanted) ? `${wanted} ${names.size}` : wanted;
    names.set(subject, name);
    into.set(name, describe(name));
    return name;
  }

  const ofKind = (table: KindTable): string =>
    refer(table, table.name, kinds, (name) => {
      tables.set(name, table);
      const variants = table.entries.map(({ tag, variant, options: { aliases } }) => {
        return [tag, { ...fieldsOf(variant, table.discriminator), ...(aliases?.length && { aliases }) }] as const;
      });
      return {
        discriminator: table.discriminator,
        version: storedVersionOf(table),
        variants: Object.fromEntries(variants),
      };
    });

  const ofClass = (target: AnyClass): string => refer(target, nameOf(target), classes, () => fieldsOf(target));

  function ofShape(shape: Shape): FieldSnapshot {
    if ('element' in shape) return { collection: shape.is, of: ofShape(shape.element) };
    if (shape.is === 'kind') return { kind: ofKind(shape.table) };
    if (shape.is === 'class') return { class: ofClass(shape.target) };
    if (shape.is === 'scalar') return wordFor(shape.scalar);
    if (shape.is !== 'subtypes') return UNKNOWN;
    return {
      subtypes: Object.fromEntries([...shape.classes].map(([name, target]) => [String(name), ofClass(target)])),
    };
  }

  function fieldsOf(target: AnyClass, tagKey?: string): ClassSnapshot {
    const defaults = blankOf(target)?.defaults;
    const keys = [...new Set([...declaredKeysOf(target), ...(defaults?.keys() ?? [])])]
      .filter((key) => key !== tagKey && !(key in target.prototype) && typeof defaults?.get(key) !== 'function')
      .sort();
    const ofField = (key: string): FieldSnapshot => {
      const shape = expectedFieldsOf(target).get(key)?.shape;
      if (shape && shape.is !== 'any') return ofShape(shape);
      return ofPlainData(modelOf(target).fields.get(key), defaults?.get(key));
    };
    // A class with `create` has no known defaults, so none of its fields counts as required.
    const required = keys.filter((key) => defaults && defaults.get(key) === undefined && isDemanded(target, key));
    const optional = keys.filter((key) => mayBeMissing(target, key));
    return {
      fields: Object.fromEntries(keys.map((key) => [key, ofField(key)])),
      ...(required.length > 0 && { required }),
      ...(optional.length > 0 && { optional }),
    };
  }

  const name = ofKind(root);
  return { snapshot: { root: name, kinds: Object.fromEntries(kinds), classes: Object.fromEntries(classes) }, tables };
}

/** What the emitted type, the validators and the default tell about a field that the stored form takes as it is. */
function ofPlainData(field: FieldModel | undefined, initial: unknown): FieldSnapshot {
  const { rules } = demandsOf(field?.validations ?? []);
  const ruled = (each: boolean): ScalarType | undefined =>
    rules
      .filter((rule) => !!rule.each === each)
      .map(scalarOfRule)
      .find(Boolean);
  const found = classify(initial);
  const scalar = scalarOfClass(field?.reflected) ?? ruled(false) ?? (found.is === 'scalar' ? found.scalar : undefined);
  if (scalar) return wordFor(scalar);
  const collection = collectionOf(field?.reflected) ?? (found.is === 'collection' ? found.collection.name : undefined);
  const member = ruled(true);
  // A plain object is no record if each of its keys has a meaning of its own.
  return collection && collection !== 'record' ? { collection, of: member ? wordFor(member) : UNKNOWN } : UNKNOWN;
}

/** A plain `Secret` goes by its JSON's type alone, since any stored string opens as one. A user's scalar may refuse it. */
function wordFor(scalar: ScalarType): string {
  if (!needsDeclaring(scalar)) return scalar.primitive ?? nameOf(scalar.type);
  if (scalar.hasOwnStoredForm) return nameOf(scalar.type) + IN_OWN_FORM;
  const json = [scalar.schema.type].flat().join(' or ').replace('integer', 'number');
  return scalar === secretScalar ? json : `${nameOf(scalar.type)} stored as ${json}`;
}

function isDemanded(target: AnyClass, key: string): boolean {
  const field = modelOf(target).fields.get(key);
  if (!field || mayBeMissing(target, key)) return false;
  return field.held !== undefined || demandsOf(field.validations).rules.length > 0;
}

function mayBeMissing(target: AnyClass, key: string): boolean {
  const field = modelOf(target).fields.get(key);
  const shape = field?.shape();
  const isOptionalBySchema = shape?.is === 'standard' && outcomeOfEmpty(shape, undefined) === 'kept';
  return !!(field?.isConditional || field?.held?.optional) || isOptionalBySchema;
}
