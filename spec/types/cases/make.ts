import { Kind, make, seal, Variant } from 'sealed-kinds';
import { hasType } from '../has-type';

@Kind()
abstract class Order {
  abstract readonly type: string;
}
@Variant(Order)
class Draft extends Order {
  readonly type = 'draft';
}
@Variant(Order)
class Paid extends Order {
  readonly type = 'paid';
  readonly cents!: number;
  readonly currency!: 'EUR' | 'USD';
  retries? = 3;
  private readonly trail: string[] = [];
  refund(): Draft {
    return make(Draft);
  }
  again(): Paid {
    return make(Paid, { cents: this.cents, currency: this.currency });
  }
}
seal(Order, { draft: Draft, paid: Paid });

hasType<Paid>()(make(Paid, { cents: 500, currency: 'EUR' }));
hasType<Paid>()(make(Paid, { type: 'paid', cents: 500, currency: 'EUR', retries: 1 }));
hasType<Draft>()(make(Draft, {}));
// @ts-expect-error a field is missing
make(Paid, { cents: 500 });
// @ts-expect-error all fields are missing
make(Paid);
// @ts-expect-error a field of the wrong type
make(Paid, { cents: '500', currency: 'EUR' });
// @ts-expect-error no such field
make(Paid, { cents: 500, currency: 'EUR', cent: 1 });
// @ts-expect-error another variant's tag
make(Draft, { type: 'paid' });
// @ts-expect-error a method is no field
make(Paid, { cents: 500, currency: 'EUR', refund: () => new Draft() });
// @ts-expect-error a kind is abstract
make(Order, { type: 'draft' });

class Gift {
  type = 'gift' as const;
}
hasType<Gift>()(make(Gift));

class Empty {}
// @ts-expect-error no such field
make(Empty, { cents: 1 });

// Only a field that is readonly and has one value is a constant.
class Terms {
  readonly edition = 2;
  accepted!: true;
  readonly isSigned!: boolean;
  readonly id!: `terms_${string}`;
  readonly owner!: string & { readonly brand: 'user' };
  readonly extra: any;
}
declare const terms: Omit<Terms, 'edition'>;
make(Terms, terms);
// @ts-expect-error `accepted` is missing
make(Terms, terms as Omit<typeof terms, 'accepted'>);
// @ts-expect-error `isSigned` is missing
make(Terms, terms as Omit<typeof terms, 'isSigned'>);
// @ts-expect-error `id` is missing
make(Terms, terms as Omit<typeof terms, 'id'>);
// @ts-expect-error `owner` is missing
make(Terms, terms as Omit<typeof terms, 'owner'>);
// @ts-expect-error `extra` is missing
make(Terms, terms as Omit<typeof terms, 'extra'>);

class Line {
  price!: number;
  count = 1;
  get total(): number {
    return this.price * this.count;
  }
}
hasType<Line>()(make<Line, 'total' | 'count'>(Line, { price: 2 }));
// @ts-expect-error `price` is still needed
make<Line, 'total'>(Line, { count: 2 });

// An error has its name and its message without being given them.
class TooMuch extends RangeError {
  readonly most!: number;
}
class Refused extends Error {
  override cause: unknown;
  override get message(): string {
    return 'Refused';
  }
}
hasType<TooMuch>()(make(TooMuch, { most: 5 }));
make(TooMuch, { most: 5, message: 'Too much', cause: new Error() });
make(Refused);
// @ts-expect-error `most` is still needed
make(TooMuch, { message: 'Too much' });
// @ts-expect-error a message is text
make(TooMuch, { most: 5, message: 5 });
class Enquiry {
  name!: string;
  message!: string;
}
// @ts-expect-error this is no error, and needs both
make(Enquiry, { name: 'Ada' });
