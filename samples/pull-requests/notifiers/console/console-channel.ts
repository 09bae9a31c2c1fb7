import { Variant } from 'sealed-kinds';
import { Channel } from '../channel';
import { ConsoleConfig } from './console-config';
import { ConsoleNotifier } from './console-notifier';

@Variant(Channel, { concrete: ConsoleNotifier, config: ConsoleConfig })
export class ConsoleChannel extends Channel {
  readonly type = 'console';
  readonly config!: ConsoleConfig;
}
