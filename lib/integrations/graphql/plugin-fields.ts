import { holdsSecrets, leafOf, modelOf, optionalIfSetByServer, Secret } from '../../model/index.js';
import { kindRecords, nearestVariant } from '../../registry/index.js';
import { type AnyClass, lineage } from '../../support/index.js';
import { isTagOf } from './field-readers.js';
import {
  declaredType,
  type FieldRecord,
  isPlainReference,
  isPluginMade,
  ownFieldRecordsOf,
  recordsOf,
  referenceOf,
  type TypeSide,
} from './nest-metadata.js';

// Nest's CLI plugin gives each property a field of its TypeScript type. GraphQL has no such type for a Secret, a kind
// or a record, and the plugin does not know what is hidden.

/** Derives a field to replace one of the plugin's, and passes it to `take` when the next schema is built. */
export type FieldReplacer = (field: FieldRecord, take: (replacement: FieldRecord) => void) => void;

/** By the field's `typeFn`, which Nest's copies of a field share. `null` leaves the field out. */
const replacements: Record<TypeSide, WeakMap<object, FieldRecord | null>> = {
  input: new WeakMap(),
  output: new WeakMap(),
};

/** Keeps one of the plugin's fields out of every output type. */
export function leaveOut(field: FieldRecord): void {
  replacements.output.set(field.typeFn, null);
}

/** Whether a field is kept out of every output type. */
export function isLeftOut(field: FieldRecord): boolean {
  return replacements.output.get(field.typeFn) === null;
}

/** Finds the plugin's fields that Nest has no type for, and that the model has one for. */
export function planPluginFields(replacers: Record<TypeSide, FieldReplacer>): void {
  const [inputs, outputs] = [recordsOf('input'), recordsOf('output')];
  const made = [...inputs, ...outputs].flatMap(({ target }) => ownFieldRecordsOf(target).filter(isPluginMade));
  const [own, names] = [new Set(made), new Set(made.map(({ name }) => name))];
  for (const side of ['input', 'output'] as const) {
    for (const { target, isAbstract } of side === 'input' ? inputs : outputs) {
      for (const field of ownFieldRecordsOf(target)) {
        // A mapped type, which is abstract, has copies of the plugin's fields.
        const isFromPlugin = own.has(field) || (isAbstract && names.has(field.name));
        if (isFromPlugin && !replacements[side].has(field.typeFn)) planReplacement(field, side, replacers[side]);
      }
    }
  }
}

function planReplacement(field: FieldRecord, side: TypeSide, replace: FieldReplacer): void {
  const { typeFn, description, deprecationReason } = field;
  const reason = reasonToReplace(field, side);
  if (reason === 'secret' && side === 'output') leaveOut(field);
  else if (reason === 'secret' || reason === 'tag') replacements[side].set(typeFn, { ...field, typeFn: () => String });
  else if (reason)
    replace(field, (other) => replacements[side].set(typeFn, { ...other, description, deprecationReason }));
}

function reasonToReplace(field: FieldRecord, side: TypeSide): 'secret' | 'tag' | 'untyped' | undefined {
  const [target, reference] = [field.target as AnyClass, referenceOf(field)];
  if (reference === Secret) return 'secret';
  const isClass = typeof reference === 'function' && !isPlainReference(reference);
  if (!isClass || declaredType(reference, side)) return undefined;
  // The plugin reads only a type that is written out, and a tag's seldom is.
  if (reference === Object && isTagOf(target.prototype, field.name)) return 'tag';
  try {
    const model = modelOf(target).fields.get(field.name);
    if (!model) return undefined;
    const leaf = leafOf(model.shape());
    if (side === 'output' && holdsSecrets(leaf)) return 'secret';
    // The application may have a scalar of its own for that class.
    if (leaf.is === 'scalar' && leaf.scalar.type === reference) return undefined;
    const isOfKind = nearestVariant(target) ?? lineage(target).some((owner) => kindRecords.has(owner));
    const isModelled = isOfKind && leaf.is === 'class' && modelOf(leaf.target).fields.size > 0;
    return model.held || leaf.is === 'kind' || isModelled ? 'untyped' : undefined;
  } catch {
    // The class may belong to another application. Its mistake is reported where it is used.
    return undefined;
  }
}

/** Puts the replacements into the compiled types. */
export function adaptPluginFields(): void {
  for (const side of ['input', 'output'] as const) {
    for (const record of recordsOf(side)) {
      record.properties &&= record.properties.flatMap((field) => {
        const replacement = replacements[side].get(field.typeFn);
        if (replacement === null) return [];
        const typed = replacement ?? field;
        return side === 'input' && isPluginMade(field) ? optionalIfSetByServer(typed) : typed;
      });
    }
  }
}
