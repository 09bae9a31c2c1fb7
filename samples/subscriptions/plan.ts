import { IsInt, Max, Min } from 'class-validator';
import { Decimal } from 'decimal.js';
import { Holds, scalar } from 'sealed-kinds';

// Decimal alone would also take "-1", "NaN" and fractions of a cent.
const AMOUNT = /^\d{1,6}(\.\d{1,2})?$/;
const YEAR = 366 * 24 * 60 * 60;

const Amounts = scalar(Decimal, {
  decode(text) {
    if (!AMOUNT.test(text)) throw new RangeError('This is no amount of money.');
    return new Decimal(text);
  },
  encode: (amount) => amount.toFixed(2),
  schema: { type: 'string', pattern: AMOUNT.source, example: '19.99' },
});

/** The terms of a subscription. They are in seconds, so that you can watch one run out. */
export class Plan {
  @Holds(() => Amounts) readonly price!: Decimal;
  @IsInt() @Min(1) @Max(YEAR) readonly trialSeconds!: number;
  @IsInt() @Min(1) @Max(YEAR) readonly periodSeconds!: number;
}

export const inSeconds = (seconds: number): Date => new Date(Date.now() + seconds * 1000);
