// Groups may come from a request, so there is no end to their lists. Readers and writers therefore belong to no list:
// the running call holds it, and each class has a plan for each selection among the few groups that it names.

/** The groups of one call. Only a pipe can give the two libraries different ones. */
export interface CallGroups {
  readonly validator: readonly string[] | undefined;
  readonly transformer: readonly string[] | undefined;
}

/** Stands in a config for the groups of whichever call is running. Like them, it is not empty. */
export const CALL_GROUPS: readonly string[] = Object.freeze(['(those of the call)']);

// A class that names n groups has 2^n selections. Code is generated for the first few, and only so many are kept.
const MOST_GENERATED = 256;
const MOST_KEPT = 4096;

let running: CallGroups | undefined;
/** While {@link perGroups} makes a value: the groups that it has turned out to depend on. */
let making: { readonly named: Set<string>; readonly isOneOfMany: boolean } | undefined;

/** The groups of a call that has one list. */
export function callGroupsOf(list: readonly string[]): CallGroups {
  const groups = [...list];
  return { validator: groups, transformer: groups };
}

/** Does synchronous work as a call with these groups. */
export function underGroups<T>(groups: CallGroups | undefined, work: () => T): T {
  const outer = running;
  running = groups;
  try {
    return work();
  } finally {
    running = outer;
  }
}

/** The groups of the running call, for work that is not cached or that goes on after a promise. */
export function runningGroups(): CallGroups | undefined {
  return running;
}

/** The groups of the running call, for a plan that will ask them for none but the `named` ones. */
export function groupsAskedFor(named: Iterable<string>): CallGroups {
  if (!running) throw new Error('A plan needs the groups of a call, but none is running.');
  if (making) for (const name of named) making.named.add(name);
  return running;
}

/** Whether the plan being made is one of so many for its class that it must do without generated code. */
export function isOneOfMany(): boolean {
  return making?.isOneOfMany === true;
}

/**
 * Makes a function that gives a value for the running call. Calls share one where they agree on all the groups that
 * were asked for while it was made.
 *
 * @param onConstant - Is given the value if it depends on no group, and so need never be looked up again.
 */
export function perGroups<T extends NonNullable<unknown>, Sample = void>(
  make: (sample: Sample) => T,
  onConstant?: (value: T) => void,
): (sample: Sample) => T {
  const known = new Map<string, T>();
  let named: readonly string[] = [];
  let last: { readonly call: CallGroups; readonly value: T } | undefined;

  function add(call: CallGroups, sample: Sample): T {
    const outer = making;
    const own = (making = { named: new Set(named), isOneOfMany: known.size >= MOST_GENERATED });
    let value: T;
    try {
      value = make(sample);
    } finally {
      making = outer;
      // The caller may catch an error, and so depend on its cause.
      groupsAskedFor(own.named);
    }
    if (own.named.size > named.length) {
      known.clear();
      named = [...own.named];
    }
    if (known.size < MOST_KEPT) known.set(selectionOf(named, call), value);
    if (named.length === 0) onConstant?.(value);
    return value;
  }

  return (sample) => {
    const call = groupsAskedFor(named);
    if (last?.call !== call) last = { call, value: known.get(selectionOf(named, call)) ?? add(call, sample) };
    return last.value;
  };
}

/** Makes a function that plans on first use: once, or for each selection of groups where those are the call's. */
export function planOnce<Plan extends object>(groups: readonly string[] | undefined, plan: () => Plan): () => Plan {
  if (groups === CALL_GROUPS) return perGroups(plan);
  let known: Plan | undefined;
  return () => (known ??= plan());
}

function selectionOf(named: readonly string[], { validator, transformer }: CallGroups): string {
  let selection = '';
  for (const name of named) {
    selection += validator?.includes(name) ? '1' : '0';
    if (transformer !== validator) selection += transformer?.includes(name) ? 'y' : 'n';
  }
  return selection;
}
