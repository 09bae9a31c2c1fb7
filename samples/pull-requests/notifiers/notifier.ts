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
