import { type Handle, type KindTable, tableOf } from '../registry/index.js';
import {
  type AnyClass,
  type AnyFunction,
  bareUse,
  type DefinitionFault,
  type Instance,
  lineage,
  memberRecords,
  nameOf,
  shared,
  throwFaults,
  whenDefined,
} from '../support/index.js';
import { readClaims } from './claims.js';

type MethodKey = string | symbol;

/** What one `@Case` or `@Otherwise` recorded. The latter has no `variants`. */
interface CaseRecord {
  readonly variants?: readonly unknown[];
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a handler may take any further arguments
type Handler<V> = (value: V, ...args: any[]) => unknown;

/** Decorates a method that takes a `V`, under legacy and standard decorators alike. */
export type HandlerDecorator<V> = <Target>(
  target: Target & (Target extends AnyFunction ? Handler<V> : unknown),
  key: MethodKey | { readonly kind: 'method' },
  descriptor?: { readonly value?: Handler<V> },
) => void;

const caseRecords = memberRecords<CaseRecord>('@Case or @Otherwise');

/** The kind that each `@Matcher` class handles. */
const matchedKinds = shared('matchers', () => new WeakMap<AnyClass, KindTable>());

/** The kind that an object handles, where its class or a base class has `@Matcher`. */
export function matchedKindOf(matcher: object): KindTable | undefined {
  const declared = lineage(matcher?.constructor).find((candidate) => matchedKinds.has(candidate));
  return declared && matchedKinds.get(declared);
}

/**
 * Declares a class whose methods handle every variant of a kind. Call it through the handle's `dispatch`.
 *
 * @throws A `DefinitionError` where a variant has no handler, or two.
 */
export function Matcher(sealed: Handle): (target: AnyClass, context?: unknown) => void {
  return (target, context) =>
    whenDefined(context, () => {
      const table = tableOf(sealed, `@Matcher on ${nameOf(target)}`);
      handlersOf(target, table);
      matchedKinds.set(target, table);
    });
}

/**
 * Marks a public method of a `@Matcher` class as the handler of these variants. An override keeps them, unless it has a
 * `@Case` of its own.
 */
export function Case<C extends readonly AnyClass[]>(...variants: C): HandlerDecorator<Instance<C[number]>> {
  return (target, key) => caseRecords.add(target, key, { variants });
}

/** Marks a public method of a `@Matcher` class as the handler of every variant that has no `@Case`. */
export function Otherwise(): HandlerDecorator<never>;
export function Otherwise(bare?: unknown): HandlerDecorator<never> {
  if (bare !== undefined) throw bareUse('Otherwise');
  return (target, key) => caseRecords.add(target, key, {});
}

/** The name of the method for each variant, by the variant's index. Names, so that overrides and wrappers apply. */
export function handlersOf(target: AnyClass, table: KindTable): MethodKey[] {
  const methods = [...caseMethodsOf(target)];
  const cases = methods
    .filter(([, marks]) => marks.some(({ variants }) => variants))
    .map(([key, marks]) => [key, marks.flatMap(({ variants }) => variants ?? [])] as const);
  const defaults = methods.filter(([, marks]) => marks.some(({ variants }) => !variants)).map(([key]) => key);
  const claims = readClaims(table, cases, (key) => `the @Case on ${String(key)}()`);
  const handlers = claims.owners.map(([key]) => key ?? defaults[0]);

  const faults: DefinitionFault[] = [...claims.faults];
  if (defaults.length > 1) {
    const names = defaults.map((key) => `${String(key)}()`).join(' and ');
    faults.push({ code: 'SPLIT_OVERLAP', message: `${names} each have @Otherwise(). Leave it on one of them.` });
  }
  for (const { index, name } of table.entries) {
    if (handlers[index] !== undefined) continue;
    const message = `${name} has no handler. Add a method with @Case(${name}), or one with @Otherwise().`;
    faults.push({ code: 'SPLIT_UNCOVERED', message });
  }
  throwFaults(`${nameOf(target)} does not handle each variant of ${table.name} once.`, faults);
  return handlers as MethodKey[];
}

/** An override with decorators of its own replaces its parent's; one without keeps them. */
function caseMethodsOf(target: AnyClass): Map<MethodKey, CaseRecord[]> {
  const methods = new Map<MethodKey, CaseRecord[]>();
  for (const owner of lineage(target).reverse()) {
    const members = caseRecords.ownedBy(owner);
    for (const { key } of members) methods.set(key, []);
    for (const member of members) methods.get(member.key)?.push(member);
  }
  return methods;
}
