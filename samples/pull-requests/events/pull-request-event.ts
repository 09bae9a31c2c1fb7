import { IsInt, Max, Min } from 'class-validator';
import { Kind } from 'sealed-kinds';
import { Account } from './payload/account';
import { Nested } from './payload/nested';
import { Repository } from './payload/repository';
import { Snapshot } from './payload/snapshot';

/** What every variant has. Imports go kind ← variants ← `pull-request-events.ts`, which seals it. */
@Kind({ description: "The payload of GitHub's pull_request webhook" })
export abstract class PullRequestEvent {
  abstract readonly action: string;

  @IsInt()
  @Min(1)
  @Max(2 ** 31 - 1)
  readonly number!: number;

  @Nested(Snapshot)
  readonly pull_request!: Snapshot;

  @Nested(Repository)
  readonly repository!: Repository;

  @Nested(Account)
  readonly sender!: Account;
}
