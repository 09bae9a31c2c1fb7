import { lifecycle } from '../../../concrete/index.js';

const STARTING = ['onModuleInit', 'onApplicationBootstrap'];
const STOPPING = ['onModuleDestroy', 'beforeApplicationShutdown', 'onApplicationShutdown'];

/** Starts an object that Nest does not know of: its `@SetUp()` methods, then its lifecycle hooks. */
export async function start(part: object): Promise<void> {
  await lifecycle.setUp(part);
  await lifecycle.callInTurn(part, STARTING);
}

/** Stops an object that Nest does not know of: its lifecycle hooks, then its disposer, even if a hook fails. */
export function stop(part: object): Promise<void> {
  return lifecycle.endAll([lifecycle.disposeOf, (it: object) => lifecycle.callInTurn(it, STOPPING)], (end) =>
    end(part),
  );
}

/** Whether {@link stop} would do anything. */
export function needsStopping(part: object): boolean {
  return lifecycle.isDisposable(part) || STOPPING.some((hook) => hook in part);
}
