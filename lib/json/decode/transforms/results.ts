import type { DecodeRun, PendingIssue } from '../../../codec-runtime/index.js';
import type { InputField } from '../../../model/index.js';
import { append, type Data, isObject, writeOwnKey } from '../../../support/index.js';
import { contentKey } from './content.js';

// Caches the results of transforms. One may return raw input that was read before, and each untagged variant reads the
// same input.

/** What came of one field's input. */
interface FieldResult {
  /** The input object around the field, if a transform read `obj`. */
  readonly holder: Data | undefined;
  readonly value: unknown;
  readonly issues: readonly PendingIssue[];
}

const MOST_HOLDERS = 8;

/** The results of fields with transforms, by their input. */
export class FieldResults {
  private readonly byField = new Map<InputField, Map<unknown, FieldResult[]>>();

  get isEmpty(): boolean {
    return this.byField.size === 0;
  }

  find(field: InputField, given: unknown, input: Data): FieldResult | undefined {
    const results = this.byField.get(field)?.get(given);
    return results?.find(({ holder }) => !holder || hasSameMembers(holder, input));
  }

  add(field: InputField, given: object, result: FieldResult): void {
    const byInput = this.byField.get(field) ?? new Map<unknown, FieldResult[]>();
    const results = [{ ...result, issues: result.issues.map(detached) }, ...(byInput.get(given) ?? [])];
    this.byField.set(field, byInput.set(given, results.slice(0, MOST_HOLDERS)));
  }
}

/** Reports a result's issues again, and gives its value. */
export function replay({ value, issues }: Omit<FieldResult, 'holder'>, run: DecodeRun): unknown {
  for (const issue of issues) run.add(detached(issue));
  return value;
}

/**
 * Puts the input's own objects in the place of unchanged copies of them, so that their results are found.
 *
 * @param members - The objects of the input from which `copies` may have been made.
 * @param affords - Whether there is time to compare this data.
 */
export function restoreIdentities(
  copies: readonly Data[],
  members: readonly Data[],
  affords: (data: unknown) => boolean,
): void {
  const unused = new Set(members.flatMap((member) => Object.values(member)).filter(isObject));
  const places = copies.flatMap((copy) =>
    Object.entries(Object.isFrozen(copy) ? {} : copy)
      .filter(([, member]) => isObject(member) && !unused.delete(member))
      .map(([key, member]) => ({ copy, key, member })),
  );
  if (places.length === 0 || unused.size === 0 || !affords(unused)) return;
  const byContent = new Map<string, object[]>();
  for (const original of unused) append(byContent, contentKey(original), original);
  // Equal parts are given out in their order, and each only once.
  for (const { copy, key, member } of places.reverse()) {
    const original = byContent.get(contentKey(member))?.pop();
    if (original) writeOwnKey(copy, key, original);
  }
}

/** The most transforms that were given the raw input of any one of these issues. */
export function retriesOf(issues: readonly PendingIssue[]): number {
  return issues.reduce((most, { retries = 0 }) => Math.max(most, retries), 0);
}

function detached(issue: PendingIssue): PendingIssue {
  return { ...issue, path: [...issue.path] };
}

function hasSameMembers(one: Data, other: Data): boolean {
  const keys = Object.keys(one);
  return keys.length === Object.keys(other).length && keys.every((key) => Object.is(one[key], other[key]));
}
