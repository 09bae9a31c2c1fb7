import { Kind, seal, Variant } from 'sealed-kinds';
import type { Notice } from '../notifiers/channel';

/** Whether a notice has gone out. */
@Kind()
export abstract class NoticeState {
  abstract readonly type: string;
}

@Variant(NoticeState, { initial: true, transitions: () => ({ markSent: Sent }) })
export class Pending extends NoticeState {
  readonly type = 'pending';
  readonly notice!: Notice;

  markSent(): Sent {
    return new Sent();
  }
}

@Variant(NoticeState, { final: true })
export class Sent extends NoticeState {
  readonly type = 'sent';
}

export const NoticeStates = seal(NoticeState, { pending: Pending, sent: Sent });
