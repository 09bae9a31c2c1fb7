import { IsString } from 'class-validator';

/** A team of an organisation. */
export class Team {
  @IsString()
  readonly slug!: string;
}
