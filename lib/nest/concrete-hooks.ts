import { callInTurn, disposeOf, disposerOf, endAll, setUp } from '../concrete/lifecycle.js';

const STARTING = ['onModuleInit', 'onApplicationBootstrap'];
const STOPPING = ['onModuleDestroy', 'beforeApplicationShutdown', 'onApplicationShutdown'];

/** Starts an object that Nest does not know of: its `@SetUp()` methods, then its lifecycle hooks. */
export async function start(part: object): Promise<void> {
  await setUp(part);
  await callInTurn(part, STARTING);
}

/** Stops an object that Nest does not know of: its lifecycle hooks, then its disposer, even if a hook fails. */
export function stop(part: object): Promise<void> {
  return endAll([disposeOf, (it: object) => callInTurn(it, STOPPING)], (end) => end(part));
}

/** Whether {@link stop} would do anything. */
export function needsStopping(part: object): boolean {
  return disposerOf(part) !== undefined || STOPPING.some((hook) => hook in part);
}
