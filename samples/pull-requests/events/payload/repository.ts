import { IsInt, Max, Min } from 'class-validator';
import { Text } from './text';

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
