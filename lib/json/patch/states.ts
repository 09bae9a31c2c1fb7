import type { DecodeRun } from '../../codec-runtime/index.js';
import { classify, leafOf, modelOf, type Shape } from '../../model/index.js';
import {
  findEntry,
  hasTransitions,
  kindsAround,
  nearestVariant,
  tables,
  type VariantEntry,
} from '../../registry/index.js';
import { classOf, isObject, perObject } from '../../support/index.js';
import { inheritsKey } from './inherited.js';
import { elementsOf, membersOf, shapeOfPart } from './parts.js';

/** Whether the variants of a kind are states, which only an event may change. */
export const isMachine = perObject(hasTransitions);

/** Reports that a patch would make a state another variant. `path` leads to its tag. */
export function refuseMove(entry: VariantEntry, run: DecodeRun, path: readonly string[] = []): undefined {
  return refuseStateChange(`cannot make this ${entry.name} another variant`, entry, run, path);
}

/**
 * Refuses a value that takes the place of another, where that would move or remove a state at any depth. The issue
 * stands at the value itself, since the patch names nothing inside it.
 *
 * @param removable - What may go with its states. The members of a collection may, where the patch lists the new ones.
 */
export function checkStates(
  before: unknown,
  after: unknown,
  shape: Shape,
  run: DecodeRun,
  removable: 'nothing' | 'members' | 'anything',
): void {
  const dropsMembers = removable !== 'nothing';
  const compared = new Map<object, Set<unknown>>();
  const mark = run.count;

  function check(old: unknown, next: unknown, declared: Shape, mayGo: boolean): void {
    if (old === next || !isObject(old) || (mayGo && !isObject(next)) || compared.get(old)?.has(next)) return;
    compared.set(old, (compared.get(old) ?? new Set()).add(next));
    const entry = stateOf(old, declared);
    const nextEntry = entry && findEntry(entry.table, next);
    if (entry && nextEntry && nextEntry !== entry) return refuseMove(entry, run);
    if (entry && !nextEntry)
      return mayGo ? undefined : refuseStateChange(`cannot remove this ${entry.name}`, entry, run);
    if (elementsOf(old))
      return checkList(statesIn(old, declared), statesIn(next, declared), mayGo || dropsMembers, run);
    const isCollection = classify(old).is === 'collection' && declared.is !== 'class';
    const members = membersOf(next);
    for (const [key, member] of isObject(next) ? membersOf(old) : ownedPartsOf(old, declared)) {
      // A state may be dropped where its field belongs only to the variant that is being replaced.
      const ends = isCollection ? dropsMembers && isObject(next) && !members.has(key) : !staysField(old, next, key);
      check(member, members.get(key), shapeOfPart(old, declared, key), mayGo || ends);
      if (run.count !== mark) break;
    }
  }

  check(before, after, shape, removable === 'anything');
}

/** The states in a value, outer ones first. */
export function statesIn(value: unknown, shape: Shape): VariantEntry[] {
  const states: VariantEntry[] = [];
  const seen = new Set<unknown>();
  const pending: [unknown, Shape][] = [[value, shape]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [part, declared] = next;
    if (!isObject(part)) continue;
    const entry = stateOf(part, declared);
    if (entry) states.push(entry);
    if (seen.size === seen.add(part).size) continue;
    const members = elementsOf(part)?.map((member) => ['', member] as const) ?? ownedPartsOf(part, declared);
    for (const [key, member] of members.reverse()) pending.push([member, shapeOfPart(part, declared, key)]);
  }
  return states;
}

/** List elements have no identity, so states are matched by order: some may be added or removed, but not both. */
function checkList(before: VariantEntry[], after: VariantEntry[], mayShrink: boolean, run: DecodeRun): void {
  const shrinks = after.length < before.length;
  const [fewer, more] = shrinks ? [after, before] : [before, after];
  let matched = 0;
  for (const entry of more) if (entry === fewer[matched]) matched++;
  const entry = before[matched];
  if (!entry) return;
  if (matched < fewer.length) refuseMove(entry, run);
  else if (!mayShrink) refuseStateChange(`cannot remove this ${entry.name}`, entry, run);
}

/** The objects that a value owns. A field without validators may only refer to another entity, such as its parent. */
function ownedPartsOf(value: object, shape: Shape): (readonly [string, unknown])[] {
  const parts = [...membersOf(value)].filter(([, part]) => isObject(part));
  if (parts.length === 0 || classify(value).is !== 'instance') return parts;
  const { fields } = modelOf(classOf(value));
  return parts.filter(([key, part]) => {
    const { held, validations = [] } = fields.get(key) ?? {};
    return held ?? (validations.length > 0 || stateOf(part as object, shapeOfPart(value, shape, key)));
  });
}

function staysField(old: object, next: unknown, key: string): boolean {
  return classify(next).is !== 'instance' || inheritsKey(classOf(old), classOf(next as object), key);
}

function stateOf(value: object, shape: Shape): VariantEntry | undefined {
  const leaf = leafOf(shape);
  const declared = leaf.is === 'kind' ? findEntry(leaf.table, value) : undefined;
  if (declared) return isMachine(declared.table) ? declared : undefined;
  const record = nearestVariant(classOf(value));
  const table =
    record &&
    kindsAround(record.kind)
      .flatMap((kind) => tables.get(kind) ?? [])
      .reverse()
      .find(isMachine);
  return table && findEntry(table, value);
}

function refuseStateChange(
  refusal: string,
  { table }: VariantEntry,
  run: DecodeRun,
  path: readonly string[] = [],
): undefined {
  const message = `${refusal}: ${table.name} has transitions, so only an event changes its state`;
  run.add({ path: [...path].reverse(), code: 'stateChange', message, lacksSubject: true });
  return undefined;
}
