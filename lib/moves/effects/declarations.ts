import type { KindTable } from '../../registry/index.js';
import {
  type AnyClass,
  type DefinitionFault,
  lineage,
  type Member,
  memberRecords,
  nameOf,
  optionRule,
  shared,
  throwFaults,
} from '../../support/index.js';
import { type Edge, readSelection } from './selection.js';

/** The argument of one `@OnMove` or `@AfterMove`. */
interface SelectorRecord {
  readonly decorator: 'OnMove' | 'AfterMove';
  readonly selector: object & { readonly name?: unknown; readonly ordered?: unknown };
}

/** A method of an `@Effects` class. It runs once for a move, however many of its selectors fit. */
export interface DeclaredHandler {
  readonly decorator: SelectorRecord['decorator'];
  readonly key: string | symbol;
  /** The name that its jobs are stored under. It survives a rename of the method. */
  readonly name: string;
  /** The second way to find a job's handler, such as `Billing.charge`. It survives a change of the selector. */
  readonly method: string;
  readonly isOrdered: boolean;
  readonly warnings: readonly string[];
  selects(edge: Edge): boolean;
}

/** The records of `@OnMove` and `@AfterMove`. */
export const selections = memberRecords<SelectorRecord>('@OnMove or @AfterMove');

const kinds = shared('kinds of effects', () => new WeakMap<AnyClass, KindTable>());

const SELECTORS = { from: optionRule.anything, to: optionRule.anything, event: optionRule.anything };
const OPTIONS = { OnMove: SELECTORS, AfterMove: { ...SELECTORS, name: optionRule.name, ordered: optionRule.flag } };

/** Checks a class for `@Effects`, and records its kind. */
export function declareEffects(target: AnyClass, kind: KindTable): void {
  declaredHandlersOf(target, kind);
  kinds.set(target, kind);
}

/** The kind whose moves a class handles, where it or a base class has `@Effects`. */
export function effectKindOf(target: AnyClass): KindTable | undefined {
  const declared = lineage(target).find((candidate) => kinds.has(candidate));
  return declared && kinds.get(declared);
}

/** Whether a class has an `@OnMove` or `@AfterMove` method. */
export function hasMoveHandlers(target: AnyClass): boolean {
  return lineage(target).some((owner) => selections.ownedBy(owner).length > 0);
}

/** The handlers of a class, in the order of their methods. Throws where a selector is wrong. */
export function declaredHandlersOf(target: AnyClass, kind: KindTable): DeclaredHandler[] {
  const owner = nameOf(target);
  const faults: DefinitionFault[] = [];
  const handlers = selectorsByMethod(target).map((records) => {
    const { key, decorator } = records[0] as Member<SelectorRecord>;
    const method = `${owner}.${String(key)}`;
    const place = `@${decorator} on ${method}()`;
    const read = records.map(({ selector }) => readSelection(kind, selector, place, OPTIONS[decorator]));
    faults.push(...read.flatMap((selection) => selection.faults));
    const given = records.map(({ selector }) => selector?.name).find((name) => name !== undefined);
    const orders = records.map(({ selector }) => selector?.ordered);
    const warnings = read.flatMap(({ warning }) => warning ?? []);
    const name = (given as string | undefined) ?? `${owner}(${read.map(({ summary }) => summary).join('; ')})`;
    const selects = (edge: Edge): boolean => read.some((selection) => selection.selects(edge));
    return {
      decorator,
      key,
      name,
      method,
      selects,
      warnings,
      isOrdered: orders.includes(true),
      isNamed: given !== undefined,
    };
  });
  throwFaults(`${owner} cannot handle the moves of ${kind.name}.`, faults);

  // Two handlers of one class with the same selector would get the same default name, so they go by their methods.
  return handlers.map((handler) => {
    const alike = handlers.filter(({ name, decorator }) => name === handler.name && decorator === handler.decorator);
    return alike.length > 1 && !handler.isNamed ? { ...handler, name: handler.method } : handler;
  });
}

/** The records of each method and decorator. An override with decorators of its own replaces its parent's. */
function selectorsByMethod(target: AnyClass): Member<SelectorRecord>[][] {
  const methods = new Map<string | symbol, Member<SelectorRecord>[]>();
  for (const owner of lineage(target).reverse()) {
    const members = selections.ownedBy(owner);
    for (const { key } of members) methods.set(key, []);
    for (const member of members) methods.get(member.key)?.push(member);
  }
  return [...methods.values()]
    .flatMap((records) => Object.keys(OPTIONS).map((wanted) => records.filter(({ decorator }) => decorator === wanted)))
    .filter((records) => records.length > 0);
}
