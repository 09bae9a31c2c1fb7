import { Type } from 'class-transformer';
import { IsDate, IsOptional, IsString } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { PullRequestState } from './pull-request-state';

@Variant(PullRequestState, { final: true })
export class Merged extends PullRequestState {
  readonly type = 'merged';

  @Type(() => Date)
  @IsDate()
  readonly mergedAt!: Date;

  /** Null where GitHub did not say. */
  @IsOptional()
  @IsString()
  readonly mergedBy!: string | null;

  /** The last commit of the branch that was merged. */
  @IsString()
  readonly headSha!: string;
}
