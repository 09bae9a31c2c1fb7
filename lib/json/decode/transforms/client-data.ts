import type { InputPlan } from '../../../model/index.js';
import { type Data, isObject, isPlainObject } from '../../../support/index.js';
import { keepsKeys } from '../create.js';
import { valuesIn } from './content.js';

/** The keys and values that no field has taken. */
class Index {
  readonly seen = { raw: new Set<object>(), built: new Set<object>() };
  /** With what the client wrote under each. Nothing is listed for what a transform has unpacked. */
  readonly rawKeys = new Map<string, Set<string>>();
  readonly rawValues = new Set<string>();
  /** What built values hold without a class, by key. */
  readonly untyped = new Map<string, Set<unknown>>();
}

/**
 * Tells whether a closed field in a transform's result may hold the client's data, or was set by the transform itself.
 * It knows the parts of the input that a transform could reach and that no field has taken.
 */
export class ClientData {
  private readonly plans = new Map<object, InputPlan>();
  private readonly built = new Set<unknown>();
  private readonly unindexed = { raw: [] as unknown[], built: [] as unknown[] };
  private found: Index | undefined;

  /** Most calls never ask for it. */
  private get keys(): Index {
    return (this.found ??= new Index());
  }

  /** Notes the plan by which an object of the input is read. */
  noteRead(input: object, plan: InputPlan): void {
    this.plans.set(input, plan);
  }

  /** Notes that a transform has seen an object of the input as it came, but for one key. */
  noteSeenWithout(input: Data, key: string): void {
    const [rest, plan] = [{ ...input, [key]: undefined }, this.plans.get(input)];
    if (plan) this.noteRead(rest, plan);
    this.noteSeen(rest, 'raw');
  }

  /** Notes an instance that has been read by the input rules, and gives it. */
  noteBuilt<T>(instance: T): T {
    this.built.add(instance);
    return instance;
  }

  /** Whether an instance was read by the input rules, and not made by a transform. */
  wasBuilt(instance: object): boolean {
    return this.built.has(instance);
  }

  /** Notes input that a transform has seen as it came, or only as what was built from it. */
  noteSeen(input: unknown, form: 'raw' | 'built'): void {
    this.unindexed[form].push(input);
  }

  /** Notes data that is the client's in every part, before any other transform can change it. */
  noteUnpacked(data: unknown): void {
    this.index('raw');
    this.noteSeen(data, 'raw');
    this.index('raw', true);
  }

  /** Whether the client has written this value under this key. Any object counts, since it may have been converted. */
  hasSent(key: string, value: unknown): boolean {
    this.index('raw');
    this.index('built');
    if (this.keys.untyped.get(key)?.has(isObject(value) ? Object : value)) return true;
    const sent = this.keys.rawKeys.get(lettersOf(key));
    return sent !== undefined && (isObject(value) ? sent.size > 0 : sent.has(textOf(value)));
  }

  /** Whether the client may have chosen this value. A transform that has seen raw input may respell or convert it. */
  mayHaveSent(key: string, value: unknown): boolean {
    if (this.hasSent(key, value)) return true;
    return this.keys.rawKeys.has(lettersOf(key)) || (this.keys.rawValues.size > 0 && this.holdsRawValue(value));
  }

  private holdsRawValue(data: unknown): boolean {
    const pending = new Set([data]);
    for (const value of pending) {
      if (Array.isArray(value) || isPlainObject(value)) for (const member of valuesIn(value)) pending.add(member);
      else if (!isObject(value) && this.keys.rawValues.has(String(value))) return true;
    }
    return false;
  }

  private index(form: 'raw' | 'built', isUnpacked = false): void {
    const [pending, seen] = [this.unindexed[form], this.keys.seen[form]];
    while (pending.length > 0) {
      const data = pending.pop();
      if (typeof data === 'string' && /^\s*[[{]/.test(data)) this.unindexed.raw.push(parsed(data));
      if (!isObject(data) || ArrayBuffer.isView(data) || seen.has(data)) continue;
      seen.add(data);
      if (Symbol.iterator in data) for (const member of valuesIn(data)) pending.push(member);
      else this.indexKeys(data as Data, form, isUnpacked);
    }
    if (this.unindexed.raw.length > 0) this.index('raw');
  }

  private indexKeys(data: Data, form: 'raw' | 'built', isUnpacked: boolean): void {
    const plan = this.plans.get(data);
    for (const [key, value] of Object.entries(data)) {
      const isTaken = plan?.known.has(key) ?? false;
      const wasDropped = form === 'built' && plan !== undefined && !isTaken && !keepsKeys(plan);
      if (value === undefined || wasDropped) continue;
      this.unindexed[form].push(value);
      if (isTaken) continue;
      if (form === 'built') {
        this.keys.untyped.set(key, (this.keys.untyped.get(key) ?? new Set()).add(isObject(value) ? Object : value));
        continue;
      }
      const sent = this.keys.rawKeys.get(lettersOf(key)) ?? new Set<string>();
      this.keys.rawKeys.set(lettersOf(key), isUnpacked ? sent : sent.add(textOf(value)));
      for (const held of Array.isArray(value) ? value : [value])
        if (!isObject(held)) this.keys.rawValues.add(String(held));
    }
  }
}

/** What `is_admin`, `isAdmin` and `Is-Admin` share. */
function lettersOf(key: string): string {
  return key.replace(/[\s_-]/g, '').toLowerCase();
}

function textOf(value: unknown): string {
  return isObject(value) ? '' : String(value).trim().toLowerCase();
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
