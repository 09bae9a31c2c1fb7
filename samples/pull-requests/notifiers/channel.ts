import { contract, Kind } from 'sealed-kinds';

/** What someone should hear about a pull request. */
export interface Notice {
  readonly repository: string;
  readonly number: number;
  readonly action: string;
  readonly text: string;
}

/** What every channel's concrete does. An abstract class, so that it is also the token to inject. */
export abstract class Notifier {
  /** Rejects unless the notice has gone out. It may be called again for the same notice, with the same `key`. */
  abstract notify(notice: Notice, key: string): Promise<void>;
}

/** Where notifications go. A setting that the chosen channel lacks is an error, since it is likely a slip. */
@Kind({ unknownKeys: 'reject', toJSON: true })
export abstract class Channel {
  declare readonly [contract]?: Notifier;
  abstract readonly type: string;
}
