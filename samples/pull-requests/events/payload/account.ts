import { IsString } from 'class-validator';

/** A user, bot or organisation on GitHub. */
export class Account {
  @IsString()
  readonly login!: string;
}
