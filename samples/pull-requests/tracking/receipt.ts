import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import type { TagOf } from 'sealed-kinds';
import { PullRequestStates } from '../states/pull-request-states';

/** What became of a delivery. */
export class Receipt {
  @ApiProperty({ enum: ['applied', 'duplicate', 'queued', 'ignored', 'pong'] })
  readonly outcome!: 'applied' | 'duplicate' | 'queued' | 'ignored' | 'pong';

  @ApiPropertyOptional({ enum: [...PullRequestStates.tags], description: 'Absent where the pull request is new to us' })
  readonly before?: TagOf<typeof PullRequestStates>;

  @ApiPropertyOptional({ enum: [...PullRequestStates.tags] })
  readonly after?: TagOf<typeof PullRequestStates>;
}
