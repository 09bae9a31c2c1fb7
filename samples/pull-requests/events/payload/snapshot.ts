import { IsBoolean, IsIn, IsOptional } from 'class-validator';
import { Account } from './account';
import { Branch } from './branch';
import { Nested } from './nested';
import { Text } from './text';
import { Timestamp } from './timestamp';

/** The pull request as GitHub saw it just after the event. Keys that are not declared here are dropped. */
export class Snapshot {
  @Text()
  readonly title!: string;

  @IsIn(['open', 'closed'])
  readonly state!: 'open' | 'closed';

  @IsOptional()
  @IsBoolean()
  readonly draft?: boolean | null;

  @Nested(Branch)
  readonly head!: Branch;

  @Timestamp()
  readonly updated_at!: Date;

  @IsOptional()
  @Timestamp()
  readonly closed_at?: Date | null;

  @IsOptional()
  @IsBoolean()
  readonly merged?: boolean | null;

  @IsOptional()
  @Timestamp()
  readonly merged_at?: Date | null;

  @IsOptional()
  @Nested(Account)
  readonly merged_by?: Account | null;
}
