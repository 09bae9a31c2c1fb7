import { Variant } from 'sealed-kinds';
import { Channel } from '../channel';
import { HttpConfig } from './http-config';
import { HttpNotifier } from './http-notifier';

@Variant(Channel, { concrete: HttpNotifier, config: HttpConfig })
export class HttpChannel extends Channel {
  readonly type = 'http';
  readonly config!: HttpConfig;
}
