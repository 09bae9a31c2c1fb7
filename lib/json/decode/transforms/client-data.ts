import type { InputPlan } from '../../../model/index.js';
import { type Data, isObject, isPlainObject } from '../../../support/index.js';
import { keepsKeys } from '../create.js';
import { valuesIn } from './content.js';

/**
 * What a transform saw of some input: the built value, that and the raw input, only the raw input, or data that it
 * decoded from a text.
 */
type InputView = 'built' | 'both' | 'raw' | 'unpacked';

/** Who chose the value of a closed field in a transform's result. */
type SetBy = 'transform' | 'client' | 'either';

/** The keys and values that no field has taken, in the input of one view. */
class UntakenData {
  readonly pending: unknown[] = [];
  private readonly seen = new Set<object>();
  private readonly byKey = new Map<string, Set<unknown>>();
  private readonly spellings = new Set<string>();
  private readonly texts = new Set<string>();

  constructor(
    private readonly view: InputView,
    private readonly plans: ReadonlyMap<object, InputPlan>,
  ) {}

  /** Whether it has this key with this value. All objects count as one value. */
  has(key: string, value: unknown): boolean {
    this.index();
    return this.byKey.get(key)?.has(isObject(value) ? Object : value) ?? false;
  }

  /** Whether it has this key in any spelling, or a part of this value under any key. */
  resembles(key: string, data: unknown): boolean {
    this.index();
    if (this.spellings.has(lettersOf(key))) return true;
    const parts = new Set(this.texts.size > 0 ? [data] : []);
    for (const part of parts) {
      if (Array.isArray(part) || isPlainObject(part)) for (const member of valuesIn(part)) parts.add(member);
      else if (!isObject(part) && this.texts.has(String(part))) return true;
    }
    return false;
  }

  index(): void {
    const { pending, seen } = this;
    while (pending.length > 0) {
      const data = pending.pop();
      if (typeof data === 'string') pending.push(parsedObject(data));
      if (!isObject(data) || ArrayBuffer.isView(data) || seen.has(data)) continue;
      seen.add(data);
      if (Symbol.iterator in data) for (const member of valuesIn(data)) pending.push(member);
      else this.indexKeys(data as Data);
    }
  }

  private indexKeys(data: Data): void {
    const plan = this.plans.get(data);
    for (const [key, value] of Object.entries(data)) {
      const isTaken = plan?.known.has(key) ?? false;
      const wasDropped = this.view === 'built' && plan !== undefined && !isTaken && !keepsKeys(plan);
      if (value === undefined || wasDropped) continue;
      this.pending.push(value);
      if (isTaken) continue;
      this.byKey.set(key, (this.byKey.get(key) ?? new Set()).add(isObject(value) ? Object : value));
      this.spellings.add(lettersOf(key));
      for (const member of Array.isArray(value) ? value : [value])
        if (!isObject(member)) this.texts.add(String(member));
    }
  }
}

/** The parts of a call's input that its transforms could reach, and that no field has taken. */
export class ClientData {
  private readonly plans = new Map<object, InputPlan>();
  private readonly seen: [InputView, unknown][] = [];
  private views: Record<InputView, UntakenData> | undefined;

  /** Notes the plan by which an object of the input is read. */
  noteRead(input: object, plan: InputPlan): void {
    this.plans.set(input, plan);
  }

  /** Notes input that a transform has seen. Most calls never look at it again. */
  noteSeen(input: unknown, view: InputView): void {
    this.seen.push([view, input]);
  }

  /** Notes that a transform has seen an object of the input, but for one key. */
  noteSeenWithout(input: Data, key: string, view: InputView): void {
    const [rest, plan] = [{ ...input, [key]: undefined }, this.plans.get(input)];
    if (plan) this.noteRead(rest, plan);
    this.noteSeen(rest, view);
  }

  /** Notes data that is the client's in every part, before any other transform can change it. */
  noteUnpacked(data: unknown): void {
    this.noteSeen(data, 'unpacked');
    this.untaken().unpacked.index();
  }

  /** Who chose this value. A transform that has seen raw input may have respelled or converted it. */
  whoSet(key: string, value: unknown): SetBy {
    const { both, raw, unpacked } = this.untaken();
    const setBy = unpacked.has(key, value) ? 'client' : this.whoSetExactly(key, value);
    const isAlike = (): boolean => [both, raw, unpacked].some((data) => data.resembles(key, value));
    return setBy === 'transform' && isAlike() ? 'either' : setBy;
  }

  /** Who chose this value, going only by whether the input has it under this very key. */
  whoSetExactly(key: string, value: unknown): SetBy {
    const { built, both, raw } = this.untaken();
    return raw.has(key, value) ? 'client' : built.has(key, value) || both.has(key, value) ? 'either' : 'transform';
  }

  private untaken(): Record<InputView, UntakenData> {
    const of = (view: InputView): UntakenData => new UntakenData(view, this.plans);
    const views = (this.views ??= { built: of('built'), both: of('both'), raw: of('raw'), unpacked: of('unpacked') });
    for (const [view, input] of this.seen.splice(0)) views[view].pending.push(input);
    return views;
  }
}

/** The object or the array that a text holds as JSON, if it does. */
export function parsedObject(text: string): object | undefined {
  try {
    return /^\s*[[{]/.test(text) ? (JSON.parse(text) as object) : undefined;
  } catch {
    return undefined;
  }
}

/** What `is_admin`, `isAdmin` and `Is-Admin` share. */
function lettersOf(key: string): string {
  return key.replace(/[\s_-]/g, '').toLowerCase();
}
