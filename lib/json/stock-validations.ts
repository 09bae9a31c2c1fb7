import { TransformationType } from 'class-transformer';
import { heldFieldOf, isForOtherGroups, modelOf, type Validation, validatorStorage } from '../model/index.js';
import { type AnyClass, classOf, DefinitionError } from '../support/index.js';

// What class-validator's own `validate` runs on a held field. It has no public way to let one decorator affect the
// others, so the method by which it sorts a call's validations is wrapped. Other fields are left as they are.

const ADAPTED = Symbol.for('sealed-kinds.held-validations');

/** Makes `validate` treat held fields as `decode` does. */
export function adaptStockValidations(): void {
  const storage = validatorStorage();
  if (ADAPTED in storage) return;
  if (typeof storage.groupByPropertyName !== 'function') {
    const message = 'class-validator has no groupByPropertyName, which @Holds and @OneOf need. Use 0.14 or 0.15.';
    throw new DefinitionError('PEER_UNSUPPORTED', message);
  }
  const group = storage.groupByPropertyName.bind(storage);
  const groupAndAdapt: typeof group = (validations) => {
    const byKey = group(validations);
    for (const [key, applying] of validations.some(heldFieldOf) ? Object.entries(byKey) : []) {
      const held = applying.find(heldFieldOf);
      if (held) byKey[key] = adapted(held, applying);
    }
    return byKey;
  };
  Object.defineProperties(storage, {
    [ADAPTED]: { value: true },
    groupByPropertyName: { value: groupAndAdapt, writable: true, configurable: true },
  });
}

function adapted(held: Validation, applying: Validation[]): Validation[] {
  const { target, propertyName: key } = held;
  const isForOthers = isForOtherGroups(modelOf(target as AnyClass).fields.get(key)?.validations ?? [], applying);
  const isDemanded = (object: object, value: unknown): boolean =>
    value !== undefined || !(isForOthers || isClosedToInput(classOf(object), key));
  const excuse = { target, propertyName: key, type: 'conditionalValidation', constraints: [isDemanded] } as Validation;
  const all = [...applying, excuse];
  // `whitelist` goes by the list's length, and the checks by its `filter`. So what is not stripped is still checked.
  return isForOthers ? Object.assign([], { filter: all.filter.bind(all) }) : all;
}

/** Whether `plainToInstance` never sets a field. `validate` is not told which groups that was given. */
function isClosedToInput(target: AnyClass, key: string): boolean {
  const field = modelOf(target).fields.get(key);
  const { PLAIN_TO_CLASS } = TransformationType;
  return !!field?.exposure(PLAIN_TO_CLASS, field.exposure(PLAIN_TO_CLASS).expose?.groups).hidden;
}
