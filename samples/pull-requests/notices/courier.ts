import { Injectable } from '@nestjs/common';
import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { Notifier } from '../notifiers/channel';
import { type NoticeState, NoticeStates, Pending } from './notice-states';

/** Sends each notice at least once, through whichever notifier the settings picked. */
@Injectable()
@Effects(NoticeStates)
export class Courier {
  constructor(private readonly notifier: Notifier) {}

  /** Runs once the delivery has committed, and again after a failure or a crash. */
  @AfterMove({ to: Pending })
  async send(move: Move<NoticeState, Pending>): Promise<void> {
    // A stored notice has its keys in the database's order.
    const { repository, number, action, text } = move.after.notice;
    try {
      await this.notifier.notify({ repository, number, action, text }, move.id);
    } catch (cause) {
      throw new Error(`The notice of ${action} on ${repository}#${number} was not sent. ${cause}`, { cause });
    }
    await move.send('markSent');
  }
}
