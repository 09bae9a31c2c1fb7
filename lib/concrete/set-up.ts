import { type AnyClass, bareUse, lineage, memberRecords } from '../support/index.js';

const setUpRecords = memberRecords<object>('@SetUp');

/**
 * Marks a method that must finish before a concrete is used. `resolveAsync` awaits it, and `resolve` refuses the class.
 *
 * @example `@SetUp() async connect(): Promise<void> { await this.socket.open(); }`
 */
export function SetUp(): (target: object, keyOrContext: unknown, method?: { value?: () => unknown }) => void;
export function SetUp(bare?: unknown): (target: object, keyOrContext: unknown) => void {
  if (bare !== undefined) throw bareUse('SetUp');
  return (target, keyOrContext) => setUpRecords.add(target, keyOrContext, {});
}

/** The names of a class's `@SetUp()` methods, inherited ones first. */
export function setUpMethodsOf(target: AnyClass): (string | symbol)[] {
  const members = lineage(target)
    .reverse()
    .flatMap((owner) => setUpRecords.ownedBy(owner));
  return [...new Set(members.map(({ key }) => key))];
}
