/** What someone should hear about a pull request. */
export interface Notice {
  readonly repository: string;
  readonly number: number;
  readonly action: string;
  readonly text: string;
}

/** What every channel's concrete does. An abstract class, so that it is also the token to inject. */
export abstract class Notifier {
  abstract notify(notice: Notice): Promise<void>;
}
