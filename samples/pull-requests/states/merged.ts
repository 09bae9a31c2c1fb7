import { Type } from 'class-transformer';
import { IsDate, IsOptional, IsString } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { PullRequestState } from './pull-request-state';

@Variant(PullRequestState, {
  final: true,
  create: ({ mergedAt, mergedBy, headSha }) => new Merged(mergedAt, mergedBy, headSha),
})
export class Merged extends PullRequestState {
  readonly type = 'merged';

  @Type(() => Date)
  @IsDate()
  readonly mergedAt: Date;

  /** Null where GitHub did not say. */
  @IsOptional()
  @IsString()
  readonly mergedBy: string | null;

  /** The last commit of the branch that was merged. */
  @IsString()
  readonly headSha: string;

  constructor(mergedAt: Date, mergedBy: string | null, headSha: string) {
    super();
    this.mergedAt = mergedAt;
    this.mergedBy = mergedBy;
    this.headSha = headSha;
  }
}
