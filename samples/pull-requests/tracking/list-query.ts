import { ApiPropertyOptional } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsIn, IsInt, IsOptional, Max, Min } from 'class-validator';
import type { TagOf } from 'sealed-kinds';
import { PullRequestStates } from '../states/pull-request-states';

/** An ordinary DTO, which `KindPipe` checks as `ValidationPipe` would. */
export class ListQuery {
  @ApiPropertyOptional({ enum: [...PullRequestStates.tags] })
  @IsOptional()
  @IsIn(PullRequestStates.tags)
  readonly state?: TagOf<typeof PullRequestStates>;

  @ApiPropertyOptional({ description: 'The id of the last pull request on the page before' })
  @Type(() => Number)
  @IsInt()
  @Min(0)
  @Max(Number.MAX_SAFE_INTEGER)
  readonly after: number = 0;

  @ApiPropertyOptional({ default: 100, maximum: 1000 })
  @Type(() => Number)
  @IsInt()
  @Min(1)
  @Max(1000)
  readonly limit: number = 100;
}
