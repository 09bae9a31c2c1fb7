import { IsOptional, IsString } from 'class-validator';
import { DecodeError, Kind, seal, Variant } from 'sealed-kinds';

@Kind()
export abstract class State {
  enteredBy = 'nobody';
}
@Variant(State, { initial: true, transitions: () => ({ pay: Paid }) })
export class Draft extends State {
  @IsOptional() @IsString() title?: string;
  pay(): Paid {
    return new Paid();
  }
}
@Variant(State, { final: true })
export class Paid extends State {}
export const States = seal(State, { draft: Draft, paid: Paid });

/** The issues of a patch as `path:code`, and none where it is valid. */
export function patchFaults(handle: any, value: unknown, patch: unknown, options?: object): string[] {
  try {
    handle.patch(value, patch, options);
    return [];
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return error.issues.map(({ path, code }) => `${path.join('.')}:${code}`);
  }
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' && !!value && !Array.isArray(value);

/** The algorithm of RFC 7396, on plain data. */
export function mergePatch(target: unknown, patch: unknown): unknown {
  if (!isObject(patch)) return patch;
  const members = new Map(isObject(target) ? Object.entries(target) : []);
  for (const [key, change] of Object.entries(patch)) {
    if (change === null) members.delete(key);
    else members.set(key, mergePatch(members.get(key), change));
  }
  return Object.fromEntries(members);
}
