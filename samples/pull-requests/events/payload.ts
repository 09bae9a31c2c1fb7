import { IsBoolean, IsIn, IsInt, IsOptional, IsString, Max, Min } from 'class-validator';
import { Nested, Text, Timestamp } from './field-decorators';

/** A user, bot or organisation on GitHub. */
export class Account {
  @IsString()
  readonly login!: string;
}

/** A team of an organisation. */
export class Team {
  @IsString()
  readonly slug!: string;
}

/** A label of a repository. */
export class Label {
  @IsString()
  readonly name!: string;
}

/** A branch, at one commit. */
export class Branch {
  @IsString()
  readonly sha!: string;
}

/** The repository that a pull request is to be merged into. */
export class Repository {
  /** Unlike the name, it outlasts renames and transfers. */
  @IsInt()
  @Min(1)
  @Max(Number.MAX_SAFE_INTEGER)
  readonly id!: number;

  @Text()
  readonly full_name!: string;
}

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
