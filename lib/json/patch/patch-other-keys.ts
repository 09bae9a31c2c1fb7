import { ANY, declaredKeysOf, type InputPlan, keepInput, keptInputs } from '../../model/index.js';
import {
  type AnyClass,
  type Data,
  defineField,
  isData,
  isInstance,
  isPlainObject,
  readKey,
  writeOwnKey,
} from '../../support/index.js';
import { OtherKeys } from '../decode/other-keys.js';
import { decodeConfigOf } from '../decode/config.js';
import type { Draft } from './draft.js';
import { keepClosed } from './keep-closed.js';
import { mergePlain } from './merge-plain.js';
import { patchValue } from './patch-value.js';
import { atKey, type Place } from './place.js';
import { checkStates } from './states.js';

/** Keeps, strips or refuses the keys of a patch that no field takes, as `decode` would. */
export function patchOtherKeys(draft: Draft, patch: Data, plan: InputPlan, place: Place): void {
  const { run, depth } = place;
  const { fields, target } = draft;
  const declared = declaredKeysOf(target);
  const input: Data = {};
  const changes = new Map<string, [name: string, change: unknown]>();
  for (const [name, change] of Object.entries(patch)) {
    if (plan.known.has(name)) continue;
    const key = plan.unvalidated.get(name) ?? name;
    if (plan.mode !== 'reject' && belongsToOwnClass(key, target, plan.target)) continue;
    const held = Object.hasOwn(fields, key) ? fields[key] : undefined;
    changes.set(key, [name, change]);
    const removesNothing = change === null && held === undefined && declared.has(key) && !plan.isClosed(name);
    if (!removesNothing) writeOwnKey(input, name, mergePlain(held, change, { run, depth: depth + 1 }));
  }
  if (Object.keys(input).length === 0) return;

  // The rules see the class's own fields only: a key that was merely kept is no field to guard, nor to give away.
  const own = Object.fromEntries(Object.entries(fields).filter(([key]) => declared.has(key)));
  const view = Object.setPrototypeOf(own, target.prototype) as Data;
  const { shadowed: oldShadowed, storedTag } = keptInputs.get(fields) ?? {};
  // The other keys of a row whose variant is unknown belong to a class that cannot be asked.
  const otherKeys = new OtherKeys(storedTag === undefined ? plan : { ...plan, mode: 'strip' }, true);
  otherKeys.inspectInstance(view);
  const before = { ...view };
  otherKeys.read(view, input, run, depth);

  const { shadowed } = keptInputs.get(view) ?? {};
  if (shadowed) keepInput(fields, { shadowed: mergePlain(oldShadowed, shadowed, place) as Data });
  for (const [key, held] of Object.entries(view)) {
    if (Object.is(held, readKey(before, key))) continue;
    const [name, change] = changes.get(key) ?? [key];
    const old = Object.hasOwn(fields, key) ? fields[key] : undefined;
    if (held === null) draft.remove(key);
    else draft.noteWritten(key);
    atKey(name, place, (inner) => {
      // An instance keeps the input rules of its class.
      if (isPlainObject(change) && isData(old)) {
        const config = decodeConfigOf({ ...inner.config, checked: false });
        return defineField(fields, key, patchValue(old, change, ANY, { ...inner, config }));
      }
      const next = held === null ? keepClosed(old, readKey(fields, key), ANY, inner) : held;
      if (next !== undefined) defineField(fields, key, next);
      checkStates(old, next, ANY, run, held === null ? 'nothing' : 'members');
    });
  }
}

/** Whether a key is for the value's own class to speak of, and so closed to a patch that another class describes. */
function belongsToOwnClass(key: string, own: AnyClass, described: AnyClass): boolean {
  if (own === described || declaredKeysOf(described).has(key)) return false;
  return declaredKeysOf(own).has(key) || !isInstance(own.prototype, described);
}
