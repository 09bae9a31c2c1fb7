import { IsString } from 'class-validator';

/** A label of a repository. */
export class Label {
  @IsString()
  readonly name!: string;
}
