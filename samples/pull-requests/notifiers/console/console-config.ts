import { IsString } from 'class-validator';

export class ConsoleConfig {
  /** Begins each line. */
  @IsString()
  readonly prefix: string = '  notice:';
}
