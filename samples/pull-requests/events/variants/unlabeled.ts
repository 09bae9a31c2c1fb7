import { IsOptional } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Label } from '../payload/label';
import { Nested } from '../payload/nested';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'It lost a label' })
export class Unlabeled extends PullRequestEvent {
  readonly action = 'unlabeled';

  @IsOptional()
  @Nested(Label)
  readonly label?: Label;
}
