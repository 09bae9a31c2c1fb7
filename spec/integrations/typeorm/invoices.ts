import { Exclude } from 'class-transformer';
import { Kind, MatchGroups, type Of, seal, Variant } from 'sealed-kinds';
import { KindColumn, TransitionRecord } from 'sealed-kinds/typeorm';
import {
  Column,
  type DataSource,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  type Relation,
  VersionColumn,
} from 'typeorm';

@Kind()
export abstract class Invoice {
  abstract readonly type: string;
}

@Variant(Invoice, { transitions: () => ({ pay: Paid, cancel: Cancelled, note: Due, after: Due }) })
export class Due extends Invoice {
  readonly type = 'due';
  notes: any[] = [];

  pay(cents: number): Paid {
    if (cents <= 0) throw new RangeError('Nothing to pay.');
    return Object.assign(new Paid(), { cents });
  }
  cancel(): Cancelled {
    return new Cancelled();
  }
  /** Changes the state in place. */
  note(note: unknown): Due {
    this.notes.push(note);
    return this;
  }
  async after(work: () => Promise<unknown>): Promise<Due> {
    await work();
    return this;
  }
}

@Variant(Invoice, { transitions: () => ({ cancel: Cancelled }) })
export class Paid extends Invoice {
  readonly type = 'paid';
  cents = 0;
  at = new Date('2024-01-01T00:00:00.001Z');
  @Exclude() cardToken = '';

  cancel(): Cancelled {
    return new Cancelled();
  }
}

@Variant(Invoice, { aliases: ['void'] })
export class Cancelled extends Invoice {
  readonly type = 'cancelled';
}

export const Invoices = seal(Invoice, { due: Due, paid: Paid, cancelled: Cancelled });

@MatchGroups(Invoices)
export class Phase {
  static readonly live = [Due, Paid];
  static readonly over = [Cancelled];
}

/** A kind whose discriminator and tags would break SQL that was put together from text. */
@Kind()
export abstract class Signal {}
@Variant(Signal)
export class Quoted extends Signal {}
@Kind()
@Variant(Signal)
export abstract class Light extends Signal {}
@Variant(Light)
export class Red extends Light {}
@Variant(Light, { aliases: ['go'] })
export class Green extends Light {}
@Variant(Signal, { fallback: true })
export class OtherSignal extends Signal {}
export const Lights = seal(Light, { red: Red, green: Green }, { discriminator: "$1 it's :a" });
export const Signals = seal(
  Signal,
  { [`'); -- "{a,b}" \\ :id`]: Quoted, ...Lights.variants, other: OtherSignal },
  { discriminator: "$1 it's :a" },
);

@Entity()
export class InvoiceMove extends TransitionRecord {}

@Entity()
export class InvoiceRow {
  @PrimaryGeneratedColumn() id!: number;
  @VersionColumn() version!: number;
  @KindColumn(() => Invoices, { history: () => InvoiceMove }) state!: Of<typeof Invoices>;
  @KindColumn(() => Signals, { nullable: true, name: 'last_signal' }) signal!: Signal | null;
  // A row is loaded with this default, so saving all of it would overwrite the memo.
  @Column('text', { select: false, default: '' }) memo = '';
  @OneToMany(() => Line, (line) => line.invoice) lines!: Line[];
}

@Entity()
export class Line {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => InvoiceRow, (invoice) => invoice.lines, { nullable: true }) invoice!: Relation<InvoiceRow> | null;
}

@Entity()
export class LeaseMove extends TransitionRecord {}

export class Billing {
  @KindColumn(() => Invoices, { history: () => LeaseMove }) rent!: Invoice;
}

/** A composite key, an embedded column, and a column without a history. */
@Entity()
export class Lease {
  @PrimaryColumn('uuid') tenant!: string;
  @PrimaryColumn() flat!: number;
  @Column(() => Billing) billing!: Billing;
  @KindColumn(() => Invoices, { nullable: true }) deposit!: Invoice | null;
}

export const entities = [InvoiceRow, InvoiceMove, Line, Lease, LeaseMove];

export async function emptyTables(database: DataSource): Promise<void> {
  const tables = database.entityMetadatas
    .filter(({ synchronize }) => synchronize)
    .map(({ tableName }) => `"${tableName}"`);
  await database.query(`TRUNCATE ${tables} RESTART IDENTITY`);
}
