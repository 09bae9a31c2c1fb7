import { isDeepStrictEqual, types } from 'node:util';
import type { DecodeRun } from '../../../codec-runtime/index.js';
import {
  type InputPlan,
  isCreated,
  isProtoKey,
  isUnbuildable,
  modelOf,
  usesKeyOfThis,
  wireName,
} from '../../../model/index.js';
import { nearestVariant } from '../../../registry/index.js';
import { type Class, type Data, findProperty, isBehaviour, isData, isPlainObject } from '../../../support/index.js';
import type { Reader } from '../config.js';
import { keepsKeys } from '../create.js';
import { refuseKey, refuseUndecorated } from '../other-keys.js';
import { transformStateOf } from './transform-state.js';

// Guards against mass assignment. A `@Transform` is the server's code, so it may set a field that is closed to input.
// It may not copy the client's data into one, as `{ ...value }` would.

/** Makes a class's reader keep the closed fields that a transform has set in the plain data that it gave. */
export function keepingOwnKeys(plan: InputPlan, read: Reader): Reader {
  const isOpen = (key: string): boolean =>
    plan.known.has(key) ||
    key === plan.tagging?.key ||
    plan.fields.some((field) => field.key === key && field.writable);
  return (input, run, depth) => {
    if (!isData(input)) return read(input, run, depth);
    const { clientData, isInResult } = transformStateOf(run);
    clientData.noteRead(input, plan);
    const others = isInResult && isPlainObject(input) ? Object.keys(input).filter((key) => !isOpen(key)) : [];
    const verdicts = others
      .filter((key) => !isProtoKey(key))
      .map((key) => [key, clientData.whoSet(key, input[key])] as const);
    if (verdicts.every(([, setBy]) => setBy === 'client')) return read(input, run, depth);
    const fresh = freshInstance(plan);
    const [own, rest] = [[] as string[], { ...input }];
    for (const [key, setBy] of verdicts) {
      if (setBy === 'transform') own.push(key);
      else if (setBy === 'either' && isDisputed(plan, key, input[key], fresh)) refuseDisputed(plan, key, run);
      else continue;
      delete rest[key];
    }
    clientData.noteRead(rest, plan);
    const instance = read(rest, run, depth) as Data;
    for (const key of own)
      if (!isBehaviour(instance, key) && (keepsKeys(plan) || mayBeField(plan, key, fresh)))
        Reflect.set(instance, key, input[key]);
    return instance;
  };
}

/** Strips or refuses the keys that a transform may have copied into an instance from the input, and that are not open. */
export function dropOtherKeys(instance: Data, plan: InputPlan, run: DecodeRun): void {
  const { target, mode, fields, tagging, settings, policy } = plan;
  // What a `create` sets, and the insides of a class such as Decimal, are not input.
  const isOpaque = nearestVariant(target) ? isCreated(target) : isUnbuildable(target) && fields.length === 0;
  if (mode === 'keep' || mode === 'fallback' || isOpaque) return;
  const clientData = policy.trustsTransforms ? transformStateOf(run).clientData : undefined;
  const others = Object.keys(instance).filter((key) => {
    const field = fields.find((it) => it.key === key);
    if (!field) return key !== tagging?.key && !isSetBySetter(plan, key);
    // A validated field that is closed to input is kept only if the transform set it, and not from the client's value.
    return !field.writable && !!clientData && clientData.whoSetExactly(key, instance[key]) !== 'transform';
  });
  if (others.length === 0) return;
  const fresh = freshInstance(plan);
  for (const key of others) {
    const setBy = clientData?.whoSet(key, instance[key]) ?? 'client';
    if (setBy === 'either' && isDisputed(plan, key, instance[key], fresh) && !hasVaryingDefault(plan, key, fresh)) {
      refuseDisputed(plan, key, run);
      continue;
    }
    if (setBy === 'transform') {
      if (!mayBeField(plan, key, fresh)) Reflect.deleteProperty(instance, key);
      continue;
    }
    const isDeclared = Object.hasOwn(fresh, key);
    if (isDeclared && (typeof instance[key] === 'function' || isDeepStrictEqual(instance[key], fresh[key]))) continue;
    if (policy.keepsRefusedKeys && mode === 'reject' && !isDeclared) {
      refuseKey(key, run);
      continue;
    }
    const wasUndone = isDeclared ? Reflect.set(instance, key, fresh[key]) : Reflect.deleteProperty(instance, key);
    if (isDeclared && wasUndone && hasVaryingDefault(plan, key, fresh)) continue;
    if (isDeclared && policy.guardsUndecoratedFields && !plan.isClosed(key))
      refuseUndecorated(plan, key, wireName(key, settings.naming), run);
    else if (mode === 'reject' || !wasUndone) refuseKey(key, run);
  }
}

/** Whether dropping a key could erase a value that the transform set on purpose. */
function isDisputed(plan: InputPlan, key: string, value: unknown, fresh: Data): boolean {
  const isField = Object.hasOwn(fresh, key) || modelOf(plan.target).fields.has(key);
  const isOpen = keepsKeys(plan) && !plan.isClosed(key);
  return isField && !isOpen && typeof value !== 'function' && !isDeepStrictEqual(value, fresh[key]);
}

function refuseDisputed(plan: InputPlan, key: string, run: DecodeRun): void {
  const message = `is not open to input, and its @Transform may have taken ${plan.name}.${key} from there. Leave it out`;
  run.refuse('undecoratedField', message, wireName(key, plan.settings.naming));
}

/** A default such as a fresh id differs whether or not anything changed it. */
function hasVaryingDefault(plan: InputPlan, key: string, fresh: Data): boolean {
  return types.isDate(fresh[key]) || !isDeepStrictEqual(fresh[key], freshInstance(plan)[key]);
}

function freshInstance({ target }: InputPlan): Data {
  try {
    const fresh = new (target as Class)();
    return isData(fresh) ? fresh : {};
  } catch {
    // Without its arguments it shows no defaults, and so has only its validated fields.
    return {};
  }
}

/** Whether a key is where the setter of a validated field keeps its value. */
function isSetBySetter({ target, fields }: InputPlan, key: string): boolean {
  return fields.some((field) => {
    const setter = findProperty(target.prototype, field.key)?.set;
    return setter !== undefined && usesKeyOfThis(setter, key);
  });
}

/** Whether a key may be a field. Without `useDefineForClassFields`, one with no decorator or default is invisible. */
function mayBeField({ target, fields }: InputPlan, key: string, fresh: Data): boolean {
  return Object.hasOwn(fresh, key) || modelOf(target).fields.has(key) || fields.some((field) => !(field.key in fresh));
}
