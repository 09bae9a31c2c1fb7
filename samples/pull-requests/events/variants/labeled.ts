import { IsOptional } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Label } from '../payload/label';
import { Nested } from '../payload/nested';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'It got a label' })
export class Labeled extends PullRequestEvent {
  readonly action = 'labeled';

  @IsOptional()
  @Nested(Label)
  readonly label?: Label;
}
