import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsIn, IsInt, IsOptional, Max, Min } from 'class-validator';
import { type Of, OneOf, type TagOf } from 'sealed-kinds';
import { PullRequestStates } from '../states/pull-request-states';
import type { PullRequest } from '../storage/entities';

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

/** A pull request as clients see it. */
export class PullRequestView {
  @ApiProperty({ example: '1' })
  readonly id: string;

  @ApiProperty({ example: 'Codertocat/Hello-World' })
  readonly repository: string;

  @ApiProperty({ example: 2 })
  readonly number: number;

  @ApiProperty()
  readonly title: string;

  @OneOf(() => PullRequestStates)
  readonly state: Of<typeof PullRequestStates>;

  constructor(row: PullRequest) {
    this.id = row.id;
    this.repository = row.repository;
    this.number = row.number;
    this.title = row.title;
    this.state = row.state;
  }
}

/** One step in the history of a pull request. */
export class MoveView {
  @ApiProperty({ example: 'open' })
  readonly from!: string;

  @ApiProperty({ example: 'merge' })
  readonly event!: string;

  @ApiProperty({ example: 'merged' })
  readonly to!: string;

  @ApiProperty()
  readonly at!: Date;
}

/** What became of a delivery. */
export class Receipt {
  @ApiProperty({ enum: ['applied', 'duplicate', 'queued', 'ignored', 'pong'] })
  readonly outcome!: 'applied' | 'duplicate' | 'queued' | 'ignored' | 'pong';

  @ApiPropertyOptional({ enum: [...PullRequestStates.tags], description: 'Absent where the pull request is new to us' })
  readonly before?: TagOf<typeof PullRequestStates>;

  @ApiPropertyOptional({ enum: [...PullRequestStates.tags] })
  readonly after?: TagOf<typeof PullRequestStates>;
}
