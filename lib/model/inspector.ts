import type { Runtime } from 'node:inspector';

// V8's inspector shows what JavaScript hides about a function. The session is in this thread, opens no port and enables
// no debugger. Nothing that is inspected is called.

/** The internal properties of one function, such as `[[Scopes]]`, by name. */
export type Internals = ReadonlyMap<string, Runtime.RemoteObject | undefined>;

/** Turns the inspector's handles into the values themselves. */
export type Dereference = (handles: readonly (Runtime.RemoteObject | undefined)[]) => unknown[];

const EXCHANGE = 'sealed-kinds.inspected';
const EXCHANGE_CODE = `globalThis[Symbol.for('${EXCHANGE}')]`;

/** Reads the internal properties of some functions. Gives `undefined` where the runtime has no inspector or forbids it. */
export function inspectInternals<Result>(
  subjects: readonly unknown[],
  read: (internals: readonly Internals[], dereference: Dereference) => Result,
): Result | undefined {
  try {
    return inSession(subjects, read);
  } catch {
    return undefined;
  }
}

/** For each function, the values in the nearest scope that it closes over. */
export function closuresOf(internals: readonly Internals[], dereference: Dereference): unknown[][] {
  return dereference(internals.map((own) => own.get('[[Scopes]]'))).map((scopes) => {
    // The last scope is the global one.
    const [nearest] = Array.from((scopes ?? []) as { object: object }[]).slice(0, -1);
    return Object.values(nearest?.object ?? {});
  });
}

function inSession<Result>(
  subjects: readonly unknown[],
  read: (internals: readonly Internals[], dereference: Dereference) => Result,
): Result {
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  // A test runner's `globalThis` is not the one that the inspector sees.
  const host = process.getBuiltinModule('node:vm').runInThisContext('globalThis') as Record<symbol, unknown>;
  const exchange = { subjects, values: [] as unknown[] };
  const ask = <Answer>(method: string, parameters: object): Answer => {
    let answer: unknown;
    // A session in the same thread answers at once.
    session.post(method, parameters, (_, result) => (answer = result));
    if (!answer || Object.hasOwn(answer, 'exceptionDetails')) throw new Error(`The inspector refused ${method}.`);
    return answer as Answer;
  };
  const propertiesOf = (object?: Runtime.RemoteObject): Runtime.GetPropertiesReturnType =>
    ask('Runtime.getProperties', { objectId: object?.objectId, ownProperties: true });
  session.connect();
  try {
    host[Symbol.for(EXCHANGE)] = exchange;
    const list = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', {
      expression: `${EXCHANGE_CODE}.subjects`,
    }).result;
    const members = byName(propertiesOf(list).result);
    const internals = subjects.map((_, at) => byName(propertiesOf(members.get(String(at))).internalProperties));
    return read(internals, (handles) => {
      ask('Runtime.callFunctionOn', {
        objectId: list.objectId,
        functionDeclaration: `function (...values) { ${EXCHANGE_CODE}.values = values; }`,
        arguments: handles.map((handle) => {
          const { objectId, value, unserializableValue } = handle ?? {};
          return { objectId, value, unserializableValue };
        }),
      });
      return exchange.values;
    });
  } finally {
    session.disconnect();
    delete host[Symbol.for(EXCHANGE)];
  }
}

function byName(properties: readonly Runtime.InternalPropertyDescriptor[] = []): Internals {
  return new Map(properties.map(({ name, value }) => [name, value]));
}
