import { Field, InputType, Mutation, Query, Resolver } from '@nestjs/graphql';
import { Kind, type Of, seal, Variant } from 'sealed-kinds';
import { inputOf, KindArgs, unionOf } from 'sealed-kinds/graphql';

@Kind()
abstract class Payment {}
@Variant(Payment)
class Cash extends Payment {}
const Payments = seal(Payment, { cash: Cash });

export const PaymentUnion = unionOf(Payments);
export const PaymentInput = inputOf(Payments);

@InputType()
class Checkout {
  @Field(() => [inputOf(Payments)]) payments!: Payment[];
}

@Resolver()
class Api {
  @Query(() => [PaymentUnion]) all(@KindArgs('like', Payments, { as: 'array', nullable: true }) like?: Payment[]) {}
  @Mutation(() => unionOf(Payments)) pay(@KindArgs('payment', Payments) payment: Of<typeof Payments>) {}
}

// @ts-expect-error A union is made of a kind's handle.
unionOf(Cash);
// @ts-expect-error The argument's name comes first.
KindArgs(Payments);
// @ts-expect-error GraphQL has no records.
KindArgs('payments', Payments, { as: 'record' });

const text: string = Payments.stringify(new Cash(), { groups: ['staff'] });
