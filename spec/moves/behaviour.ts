import { detailsBehaviour } from './details-behaviour';
import type { Driver } from './driver';
import { effectsBehaviour } from './effects-behaviour';
import { largeNumbersBehaviour } from './large-numbers-behaviour';
import { moveBehaviour } from './move-behaviour';
import { onMoveBehaviour } from './on-move-behaviour';
import { pgBossBehaviour } from './pg-boss-behaviour';
import { skippedWritesBehaviour } from './skipped-writes-behaviour';
import { upgradeBehaviour } from './upgrade-behaviour';
import { workerBehaviour } from './worker-behaviour';

export type { Driver };

/** What a store does, on any driver and any PostgreSQL. One connection is enough. */
export function stateStoreBehaviour(driver: Driver): void {
  moveBehaviour(driver);
  detailsBehaviour(driver);
  onMoveBehaviour(driver);
  effectsBehaviour(driver);
  upgradeBehaviour(driver);
  skippedWritesBehaviour(driver);
  largeNumbersBehaviour(driver);
  pgBossBehaviour(driver);
  workerBehaviour(driver);
}
