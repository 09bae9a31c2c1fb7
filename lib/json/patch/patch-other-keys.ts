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
import { decodeConfigOf } from '../decode/config.js';
import { OtherKeys } from '../decode/other-keys.js';
import { type PatchContext, withinKey } from './context.js';
import type { Draft } from './draft.js';
import { keepClosed } from './keep-closed.js';
import { mergePlain } from './merge-plain.js';
import { patchValue } from './patch-value.js';
import { checkStates } from './states.js';

/** Keeps, strips or refuses the keys of a patch that no field takes, as `decode` would. */
export function patchOtherKeys(draft: Draft, patch: Data, plan: InputPlan, context: PatchContext): void {
  const { run, depth } = context;
  const { fields, target } = draft;
  const declared = declaredKeysOf(target);
  const input: Data = {};
  const changes = new Map<string, [name: string, change: unknown]>();
  for (const [name, change] of Object.entries(patch)) {
    if (plan.known.has(name)) continue;
    const key = plan.unvalidated.get(name) ?? name;
    if (plan.mode !== 'reject' && belongsToOwnClass(key, target, plan.target)) continue;
    const value = Object.hasOwn(fields, key) ? fields[key] : undefined;
    changes.set(key, [name, change]);
    const removesNothing = change === null && value === undefined && declared.has(key) && !plan.isClosed(name);
    if (!removesNothing) writeOwnKey(input, name, mergePlain(value, change, { run, depth: depth + 1 }));
  }
  if (Object.keys(input).length === 0) return;

  // `OtherKeys` gets the declared fields only. It would treat a key that an earlier input left as a field to protect.
  const own = Object.fromEntries(Object.entries(fields).filter(([key]) => declared.has(key)));
  const view = Object.setPrototypeOf(own, target.prototype) as Data;
  const { shadowed: oldShadowed, storedTag } = keptInputs.get(fields) ?? {};
  // A stored row of an unknown variant has no class to say which keys are closed, so none may be written.
  const otherKeys = new OtherKeys(storedTag === undefined ? plan : { ...plan, mode: 'strip' }, true);
  otherKeys.inspectInstance(view);
  const before = { ...view };
  otherKeys.read(view, input, run, depth);

  const { shadowed } = keptInputs.get(view) ?? {};
  if (shadowed) keepInput(fields, { shadowed: mergePlain(oldShadowed, shadowed, context) as Data });
  for (const [key, value] of Object.entries(view)) {
    if (Object.is(value, readKey(before, key))) continue;
    const [name, change] = changes.get(key) ?? [key];
    const old = Object.hasOwn(fields, key) ? fields[key] : undefined;
    if (value === null) draft.remove(key);
    else draft.noteWritten(key);
    withinKey(name, context, (inner) => {
      // An instance keeps the input rules of its class.
      if (isPlainObject(change) && isData(old)) {
        const config = decodeConfigOf({ ...inner.config, checked: false });
        return defineField(fields, key, patchValue(old, change, ANY, { ...inner, config }));
      }
      const next = value === null ? keepClosed(old, readKey(fields, key), ANY, inner) : value;
      if (next !== undefined) defineField(fields, key, next);
      checkStates(old, next, ANY, run, value === null ? 'nothing' : 'members');
    });
  }
}

/**
 * Whether a key belongs to the value's own class and not to the one that the patch is declared for. Such a key is
 * closed.
 */
function belongsToOwnClass(key: string, own: AnyClass, described: AnyClass): boolean {
  if (own === described || declaredKeysOf(described).has(key)) return false;
  return declaredKeysOf(own).has(key) || !isInstance(own.prototype, described);
}
