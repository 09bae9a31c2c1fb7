import { InputType, InterfaceType, ObjectType, registerEnumType } from '@nestjs/graphql';
import { Exclude } from 'class-transformer';
import { IsEnum, IsInt, IsOptional, IsString } from 'class-validator';
import { Holds, Kind, OneOf, seal, Secret, Variant } from 'sealed-kinds';

export enum Network {
  VISA = 'v',
  AMEX = 'a',
}
registerEnumType(Network, { name: 'Network' });

export class Address {
  @IsString() town!: string;
}

export abstract class Dated {
  @IsOptional() @IsString() day?: string;
}

/** A way to pay. */
@InterfaceType()
@Kind()
export abstract class Payment extends Dated {
  /** The amount. */
  @IsInt() cents!: number;
  @Exclude() ledger: string = 'hidden';
}

/** Paid by card. */
@ObjectType()
@Variant(Payment)
export class Card extends Payment {
  readonly type = 'card';
  /** From the card's issuer. */
  @Holds(() => Secret) token!: Secret;
  @IsEnum(Network) network!: Network;
  /** Where the bill goes. */
  @Holds(() => Address, { optional: true }) address?: Address;
  @Holds(() => Address, { as: 'record', optional: true }) others?: Record<string, Address>;
  private readonly attempts: number = 0;
}

@ObjectType()
@InputType('NewTransfer')
@Variant(Payment)
export class Transfer extends Payment {
  /** One for each signatory. */
  @Holds(() => Secret, { as: 'array' }) codes!: Secret[];
}

@Variant(Payment)
export class Cash extends Payment {}

export const Payments = seal(Payment, { card: Card, transfer: Transfer, cash: Cash });

@InputType('NewOrder')
@ObjectType()
export class Order {
  /** How it is paid. */
  @OneOf(() => Payments, { as: 'array' }) payments!: (Card | Transfer | Cash)[];
  @Holds(() => Secret, { optional: true }) voucher?: Secret;
}
