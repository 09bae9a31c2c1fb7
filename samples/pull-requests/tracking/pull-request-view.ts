import { ApiProperty } from '@nestjs/swagger';
import { type Of, OneOf } from 'sealed-kinds';
import { PullRequestStates } from '../states/pull-request-states';
import type { PullRequest } from '../storage/pull-request.entity';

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
