import { IsOptional } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Account } from '../payload/account';
import { Nested } from '../payload/nested';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'It was assigned to someone' })
export class Assigned extends PullRequestEvent {
  readonly action = 'assigned';

  @IsOptional()
  @Nested(Account)
  readonly assignee?: Account | null;
}
