import { Type } from 'class-transformer';
import {
  Allow,
  IsArray,
  IsDate,
  IsEmail,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  IsUUID,
  MaxLength,
  Min,
  MinLength,
  ValidateNested,
} from 'class-validator';
import fc from 'fast-check';
import { Kind, seal, Variant } from 'sealed-kinds';
import { draw } from './random';

export const CURRENCIES = ['EUR', 'USD', 'GBP'] as const;

export class Position {
  @IsString() @MinLength(1) sku!: string;
  @IsInt() @Min(1) quantity!: number;
  @IsNumber() price!: number;
}

@Kind()
export abstract class Invoice {
  @IsUUID() id!: string;
  @IsEmail() email!: string;
  @Type(() => Date) @IsDate() issuedAt!: Date;
  @IsIn(CURRENCIES) currency!: (typeof CURRENCIES)[number];
  @IsOptional() @IsString() @MaxLength(200) note?: string;
  @IsArray() @ValidateNested({ each: true }) @Type(() => Position) positions!: Position[];
}

// `@Allow()` keeps the tag under stock class-validator's whitelist.
@Variant(Invoice)
export class Open extends Invoice {
  @Allow() readonly type = 'open';
  @IsInt() @Min(0) dueInDays!: number;
}
@Variant(Invoice)
export class Settled extends Invoice {
  @Allow() readonly type = 'settled';
  @IsString() reference!: string;
}
@Variant(Invoice)
export class Voided extends Invoice {
  @Allow() readonly type = 'voided';
  @IsString() reason!: string;
}

export const Invoices = seal(Invoice, { open: Open, settled: Settled, voided: Voided });

/** Tagged objects with a UUID, an e-mail address, a date, a choice, an optional field and one to five nested items. */
export function invoices(count: number): any[] {
  const word = fc.stringMatching(/^[a-z][a-z0-9]{3,11}$/);
  const email = fc
    .tuple(word, fc.constantFrom('', '.', '+', '_'), word, word, fc.constantFrom('com', 'org', 'co.uk', 'de'))
    .map(([first, joint, last, host, ending]) => `${first}${joint}${last}@${host}.${ending}`);
  const price = fc.nat(100_000).map((cents) => cents / 100);
  const position = fc.record({ sku: word, quantity: fc.integer({ min: 1, max: 20 }), price });
  const common = {
    id: fc.uuid({ version: 4 }),
    email,
    issuedAt: fc.date({ min: new Date('2020-01-01'), max: new Date('2030-01-01'), noInvalidDate: true }),
    currency: fc.constantFrom(...CURRENCIES),
    note: fc.option(fc.lorem({ maxCount: 6 }), { nil: undefined, freq: 2 }),
    positions: fc.array(position, { minLength: 1, maxLength: 5 }),
  };
  const invoice = fc.oneof(
    fc.record({ type: fc.constant('open'), ...common, dueInDays: fc.nat(60) }),
    fc.record({ type: fc.constant('settled'), ...common, reference: word }),
    fc.record({ type: fc.constant('voided'), ...common, reason: fc.lorem({ maxCount: 4 }) }),
  );
  return JSON.parse(JSON.stringify(draw(invoice, count)));
}
