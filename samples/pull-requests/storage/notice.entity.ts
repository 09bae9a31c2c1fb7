import type { Of } from 'sealed-kinds';
import { KindColumn } from 'sealed-kinds/typeorm';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { NoticeStates } from '../notices/notice-states';

/** The notice of one urgent delivery. It is a row of its own, since most urgent events move no pull request. */
@Entity('notices')
export class NoticeRow {
  @PrimaryGeneratedColumn({ type: 'bigint' })
  id!: string;

  @Column('text', { name: 'delivery_id' })
  deliveryId!: string;

  @KindColumn(() => NoticeStates)
  state!: Of<typeof NoticeStates>;
}
