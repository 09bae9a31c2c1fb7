import { IsInt, Max, Min } from 'class-validator';
import { Kind } from 'sealed-kinds';
import { Nested } from './field-decorators';
import { Account, Repository, Snapshot } from './payload';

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
