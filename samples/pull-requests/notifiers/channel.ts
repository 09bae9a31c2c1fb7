import { contract, Kind } from 'sealed-kinds';
import type { Notifier } from './notifier';

/** Where notifications go. A setting that the chosen channel lacks is an error, since it is likely a slip. */
@Kind({ unknownKeys: 'reject', toJSON: true })
export abstract class Channel {
  declare readonly [contract]?: Notifier;
  abstract readonly type: string;
}
