import { CreateDateColumn, Entity, PrimaryColumn } from 'typeorm';

/** A delivery that has been applied. It is written in the same transaction as its effects, so none is applied twice. */
@Entity('deliveries')
export class Delivery {
  /** Its `X-GitHub-Delivery` header. */
  @PrimaryColumn('text')
  id!: string;

  @CreateDateColumn({ type: 'timestamptz', name: 'applied_at' })
  appliedAt!: Date;
}
