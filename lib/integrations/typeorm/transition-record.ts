import { Column, Index, PrimaryGeneratedColumn } from 'typeorm';

/**
 * One move in the history of a column. Extend it with an entity, and name that in the column's `history` option.
 *
 * @example `@Entity() class OrderMove extends TransitionRecord {}`
 */
@Index(['rowId', 'id'])
export abstract class TransitionRecord {
  /** Rises with each move of one row. A string, as TypeORM reads a `bigint`. */
  @PrimaryGeneratedColumn({ type: 'bigint' })
  readonly id!: string;

  /** The primary key of the row that moved, as text. A composite key is a JSON array of texts. */
  @Column('text', { name: 'row_id' })
  readonly rowId!: string;

  /** The tag of the state that was left. */
  @Column('text', { name: 'from_state' })
  readonly from!: string;

  /** The event that was sent. */
  @Column('text')
  readonly event!: string;

  /** The tag of the state that was reached. */
  @Column('text', { name: 'to_state' })
  readonly to!: string;

  /** The time of the move, by the database's clock. */
  @Column('timestamptz')
  readonly at!: Date;
}
