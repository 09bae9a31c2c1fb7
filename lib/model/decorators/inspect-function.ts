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

/**
 * Asks the engine about a function without calling it. The session is in this thread, opens no port and enables no
 * debugger. Gives nothing where the runtime has no inspector or forbids it.
 */
export function inspectFunction(subject: unknown, wanted: 'place' | 'closure' = 'place'): FunctionFacts | undefined {
  if (typeof subject !== 'function') return undefined;
  try {
    return askInspector(subject, wanted === 'closure');
  } catch {
    return undefined;
  }
}

function askInspector(subject: unknown, wantsClosure: boolean): FunctionFacts {
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  // A test runner's `globalThis` is not the one that the inspector sees.
  const host = process.getBuiltinModule('node:vm').runInThisContext('globalThis') as Record<symbol, unknown>;
  const exchange = { subject, closure: [] };
  const ask = <Answer>(method: string, parameters: object): Answer => {
    let answer: unknown;
    // A session in the same thread answers at once.
    session.post(method, parameters, (_, result) => (answer = result));
    if (!answer || Object.hasOwn(answer, 'exceptionDetails')) throw new Error(`The inspector refused ${method}.`);
    return answer as Answer;
  };
  session.connect();
  try {
    host[Symbol.for(EXCHANGE)] = exchange;
    const { result } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: `${EXCHANGE_CODE}.subject` });
    const { internalProperties = [] } = ask<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId: result.objectId,
      ownProperties: true,
    });
    const internals = new Map(internalProperties.map(({ name, value }) => [name, value]));
    if (wantsClosure) {
      ask('Runtime.callFunctionOn', {
        objectId: internals.get('[[Scopes]]')?.objectId,
        functionDeclaration: `function () { if (this.length > 1) ${EXCHANGE_CODE}.closure = Object.values(this[0].object); }`,
      });
    }
    const { scriptId, lineNumber, columnNumber } = (internals.get('[[FunctionLocation]]') as Runtime.RemoteObject)
      .value;
    return { script: scriptId, place: `${scriptId}:${lineNumber}:${columnNumber}`, closure: exchange.closure };
  } finally {
    delete host[Symbol.for(EXCHANGE)];
    session.disconnect();
  }
}
