import { IsString } from 'class-validator';

/** A branch, at one commit. */
export class Branch {
  @IsString()
  readonly sha!: string;
}
