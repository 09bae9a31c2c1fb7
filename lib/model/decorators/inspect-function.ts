import type { Runtime } from 'node:inspector';

/** What the engine knows about a function, and JavaScript does not show. */
export interface FunctionFacts {
  /** The script that it is written in. */
  readonly script: string;
  /** Its place in that script. Functions share this only if they come from one piece of source. */
  readonly place: string;
  /** The values in the nearest scope that it closes over, if they were asked for. */
  readonly closure: readonly unknown[];
}

const EXCHANGE = 'sealed-kinds.inspected';
const EXCHANGE_CODE = `globalThis[Symbol.for('${EXCHANGE}')]`;
// The last scope is the global one.
const READ_CLOSURES = `function (...lists) {
  ${EXCHANGE_CODE}.closures = lists.map((scopes) => (scopes?.length > 1 ? Object.values(scopes[0].object) : []));
}`;

/**
 * Asks the engine about the functions among some values, without calling them. The session is in this thread, opens no
 * port and enables no debugger. Gives nothing where the runtime has no inspector or forbids it.
 */
export function inspectFunctions(
  values: readonly unknown[],
  wanted: 'place' | 'closure' = 'place',
): ReadonlyMap<unknown, FunctionFacts> {
  const subjects = values.filter((value) => typeof value === 'function');
  try {
    return subjects.length > 0 ? askInspector(subjects, wanted === 'closure') : new Map();
  } catch {
    return new Map();
  }
}

function askInspector(subjects: readonly unknown[], wantsClosures: boolean): Map<unknown, FunctionFacts> {
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  // A test runner's `globalThis` is not the one that the inspector sees.
  const host = process.getBuiltinModule('node:vm').runInThisContext('globalThis') as Record<symbol, unknown>;
  const exchange = { subjects, closures: [] as unknown[][] };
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
    const list = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: `${EXCHANGE_CODE}.subjects` });
    const members = byName(propertiesOf(list.result).result);
    const internals = subjects.map((_, at) => byName(propertiesOf(members.get(String(at))).internalProperties));
    if (wantsClosures) {
      ask('Runtime.callFunctionOn', {
        objectId: list.result.objectId,
        functionDeclaration: READ_CLOSURES,
        arguments: internals.map((own) => ({ objectId: own.get('[[Scopes]]')?.objectId })),
      });
    }
    const facts = new Map<unknown, FunctionFacts>();
    internals.forEach((own, at) => {
      // A native function and a proxy have none.
      const { scriptId: script, lineNumber, columnNumber } = own.get('[[FunctionLocation]]')?.value ?? {};
      const place = `${script}:${lineNumber}:${columnNumber}`;
      if (script !== undefined) facts.set(subjects[at], { script, place, closure: exchange.closures[at] ?? [] });
    });
    return facts;
  } finally {
    session.disconnect();
    delete host[Symbol.for(EXCHANGE)];
  }
}

function byName(
  properties: readonly Runtime.InternalPropertyDescriptor[] = [],
): Map<string, Runtime.RemoteObject | undefined> {
  return new Map(properties.map(({ name, value }) => [name, value]));
}
