// The everyday invoices as types. The suite compiles this file again, with typia's transformer.
import typia, { type tags } from 'typia';

interface Common {
  id: string & tags.Format<'uuid'>;
  email: string & tags.Format<'email'>;
  issuedAt: string & tags.Format<'date-time'>;
  currency: 'EUR' | 'USD' | 'GBP';
  note?: string & tags.MaxLength<200>;
  positions: {
    sku: string & tags.MinLength<1>;
    quantity: number & tags.Type<'int32'> & tags.Minimum<1>;
    price: number;
  }[];
}

type Invoice =
  | (Common & { type: 'open'; dueInDays: number & tags.Type<'int32'> & tags.Minimum<0> })
  | (Common & { type: 'settled'; reference: string })
  | (Common & { type: 'voided'; reason: string });

export const checkAndCopy = typia.misc.createAssertClone<Invoice>();
export const stringify = typia.json.createStringify<Invoice>();
