import { Injectable } from '@nestjs/common';
import type { Notice, Notifier } from '../notifier';
import { ConsoleConfig } from './console-config';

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
