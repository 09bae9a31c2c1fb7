import { IsOptional } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Account } from '../payload/account';
import { Nested } from '../payload/nested';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'An assignee was removed' })
export class Unassigned extends PullRequestEvent {
  readonly action = 'unassigned';

  @IsOptional()
  @Nested(Account)
  readonly assignee?: Account | null;
}
