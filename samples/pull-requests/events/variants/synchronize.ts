import { IsString } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'Its branch has new commits' })
export class Synchronize extends PullRequestEvent {
  readonly action = 'synchronize';

  @IsString()
  readonly before!: string;

  @IsString()
  readonly after!: string;
}
