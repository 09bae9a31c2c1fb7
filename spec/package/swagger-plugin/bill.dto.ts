import { Exclude, Type } from 'class-transformer';
import { IsInt, IsString, Min, ValidateNested } from 'class-validator';
import { Holds, Kind, type Of, OneOf, seal, Secret, Variant } from 'sealed-kinds';

export enum Channel {
  Post = 'post',
  Mail = 'mail',
}

export class Address {
  /** Where it goes. */
  @IsString() town!: string;
}

@Kind()
export abstract class Bill {
  /** Who owes it. */
  @IsString() customer!: string;
}

@Variant(Bill)
export class Open extends Bill {
  readonly type = 'open';
  /** Where to send it. */
  @ValidateNested() @Type(() => Address) to!: Address;
  /**
   * Opens the payment page.
   * @example 'tok_example'
   */
  @Holds(() => Secret, { optional: true }) token?: Secret;
}

@Variant(Bill)
export class Paid extends Bill {
  readonly type = 'paid';
  /**
   * The amount.
   * @example 250
   */
  @IsInt() @Min(1) cents!: number;
  /** The receipt's number. */
  receipt!: string;
  notes!: string[];
  channel!: Channel;
  channels!: Channel[];
  paidAt!: Date | null;
  @Exclude() cost!: number;
}

export const Bills = seal(Bill, { open: Open, paid: Paid });

export class Login {
  /**
   * At least twelve characters.
   * @example 'pw_example'
   */
  @Holds(() => Secret) password!: Secret;
}

export class Account extends Login {
  /** The bill of this month. */
  @OneOf(() => Bills) current!: Bill;
  /** Those before it. */
  @OneOf(() => Bills, { as: 'array' }) earlier!: Of<typeof Bills>[];
  @ValidateNested() @Type(() => Address) address!: Address;
}
