import { Injectable } from '@nestjs/common';
import { IsString } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Channel, type Notice, type Notifier } from './channel';

export class ConsoleConfig {
  /** Begins each line. */
  @IsString()
  readonly prefix: string = '  notice:';
}

/** Prints a line for each notice. */
@Injectable()
export class ConsoleNotifier implements Notifier {
  constructor(private readonly config: ConsoleConfig) {}

  async notify({ repository, number, text }: Notice): Promise<void> {
    // Strangers write titles, and must not steer the terminal.
    const line = `${repository}#${number} ${text}`.replace(/\p{Cc}/gu, ' ');
    console.log(`${this.config.prefix} ${line}`);
  }
}

@Variant(Channel, { concrete: ConsoleNotifier, config: ConsoleConfig })
export class ConsoleChannel extends Channel {
  readonly type = 'console';
  readonly config!: ConsoleConfig;
}
