import { Type } from 'class-transformer';
import { IsArray, IsBoolean, IsDate, IsInt, IsOptional, IsString, IsUUID } from 'class-validator';
import Decimal from 'decimal.js';
import { Holds, Kind, make, scalar, seal, Variant } from 'sealed-kinds';

const Decimals = scalar(Decimal, {
  decode: (text) => new Decimal(text),
  encode: (amount) => amount.toFixed(),
  schema: { type: 'string' },
});

class Terms {
  @IsString() fine_print!: string;
  @Type(() => Date) @IsDate() since!: Date;
}

@Kind()
export abstract class Loan {
  @IsOptional() @IsString() purpose?: string;
}

@Variant(Loan, { transitions: () => ({ become: Granted }) })
export class Asked extends Loan {
  become(granted: Granted): Granted {
    return granted;
  }
}

@Variant(Loan, { transitions: () => ({ extend: Granted }) })
export class Granted extends Loan {
  @IsInt() months!: number;
  @Holds(() => Decimals) amount!: Decimal;
  @Holds(() => BigInt) serial!: bigint;
  @IsUUID() officer!: string;
  @IsBoolean() isFixed!: boolean;
  @Type(() => Date) @IsDate() dueOn!: Date;
  @Type(() => Date) @IsDate() signedAt!: Date;
  @Type(() => Date) @IsDate() paidAt!: Date;
  @IsString({ each: true }) labels!: string[];
  @Holds(() => Terms, { nullable: true }) terms!: Terms | null;
  @IsArray() rates!: number[];
  @IsString() note!: string;

  extend(): Granted {
    return Loans.with<Granted>(this, { months: this.months + 1 });
  }
}

export const Loans = seal(Loan, { asked: Asked, granted: Granted });

export const options = {
  tag: 'status',
  values: { asked: 'asked', granted: 'granted' },
  fields: {
    purpose: 'purpose',
    months: 'months',
    amount: 'amount',
    serial: 'serial',
    officer: 'officer',
    isFixed: 'isFixed',
    dueOn: 'dueOn',
    signedAt: 'signedAt',
    paidAt: 'paidAt',
    labels: 'labels',
    terms: 'terms',
    rates: 'rates',
  },
  clear: ['terms'],
  rest: 'data',
  sqlNames: { isFixed: 'is_fixed', dueOn: 'due_on', signedAt: 'signed_at', paidAt: 'paid_at' },
} as const;

/** A loan that is due on 1 May 2024, given that midnight as the client has it. */
export function grantedOn(dueOn: Date): Granted {
  return make(Granted, {
    months: 12,
    amount: new Decimal('123456789012345678901234.5'),
    serial: 2n ** 53n + 1n,
    officer: '00000000-0000-4000-8000-00000000000a',
    isFixed: false,
    dueOn,
    signedAt: new Date('2024-07-01T23:30:00.123Z'),
    paidAt: new Date('2024-01-01T00:30:00.456Z'),
    labels: ['a,b', '"c"'],
    terms: make(Terms, { fine_print: "it's ☃", since: new Date(0) }),
    rates: [1.5, 2],
    note: '',
  });
}
