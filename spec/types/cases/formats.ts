import { Kind, seal, Variant } from 'sealed-kinds';
import { hasType } from '../has-type';

@Kind({ layout: 'untagged', naming: 'snake_case' })
abstract class Payer {
  abstract readonly type: string;
}
@Variant(Payer, { payload: String, bare: true })
class Id extends Payer {
  readonly type = 'id';
  readonly value!: string;
}
@Variant(Payer, { taggedBy: { type: 2, meta: { ok: true, error: undefined, next: null } } })
class Customer extends Payer {
  readonly type = 'customer';
}
const Payers = seal(Payer, { id: Id, customer: Customer });

// In code a variant keeps the tag that `seal` gives it.
hasType<('id' | 'customer')[]>()([...Payers.tags]);

// A patch may change the variant.
hasType<Id | Customer>()(Payers.patch(new Id(), 'cus_2', { unknownKeys: 'reject' }));
hasType<Promise<Id | Customer>>()(Payers.patchAsync(new Id(), {}));
// @ts-expect-error The value comes first.
Payers.patch({ value: 'cus_2' }, new Id());

// @ts-expect-error There is no such naming.
Kind({ naming: 'snake-case' });
// @ts-expect-error A key of a tag has one value.
Variant(Payer, { taggedBy: { type: [1, 2] } });
