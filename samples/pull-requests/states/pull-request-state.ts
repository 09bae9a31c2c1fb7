import { Kind } from 'sealed-kinds';

/** Where a pull request stands. Each state has its own data, and its events are its methods. */
@Kind({ description: 'Where a pull request stands', toJSON: true })
export abstract class PullRequestState {
  abstract readonly type: string;
}
