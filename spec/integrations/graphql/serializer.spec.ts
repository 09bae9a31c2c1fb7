import { ClassSerializerInterceptor, SerializeOptions, UseInterceptors } from '@nestjs/common';
import { Query, Resolver } from '@nestjs/graphql';
import { Expose, Transform, Type } from 'class-transformer';
import { GraphQLScalarType } from 'graphql';
import { Kind, seal, Variant } from 'sealed-kinds';
import { unionOf } from 'sealed-kinds/graphql';
import { serve } from './support';

class Holder {
  @Expose({ name: 'full_name' }) name: string = 'Ann';
  @Type(() => String) street: string = 'High Street';
}
@Kind()
abstract class Means {}
@Variant(Means)
class Debit extends Means {
  @Expose({ name: 'valid_to' }) @Type(() => Date) validTo = new Date(0);
  @Expose() @Transform(({ value }) => `…${value.slice(-2)}`, { toPlainOnly: true }) number: string = '4242';
  @Expose() @Type(() => Holder) holders: Holder[] = [new Holder()];
  bank = 'First';
}
const AllMeans = seal(Means, { debit: Debit });
const Json = new GraphQLScalarType({ name: 'Json' });

@Resolver()
@UseInterceptors(ClassSerializerInterceptor)
class Api {
  @Query(() => [unionOf(AllMeans)]) all() {
    return [new Debit()];
  }
  @Query(() => unionOf(AllMeans)) @SerializeOptions({ excludeExtraneousValues: true }) exposed() {
    return new Debit();
  }
  @Query(() => Json) loaded() {
    return AllMeans.fromStored({ ...(AllMeans.toStored(new Debit()) as object), old: 'secret' });
  }
}

it('serves a union through ClassSerializerInterceptor, under its options', async () => {
  const { ask } = await serve([Api]);
  const fields = '{ ... on Debit { type validTo number bank holders { name street } } }';
  const { data, errors } = await ask(`{ all ${fields} exposed ${fields} loaded }`);
  const always = { type: 'debit', validTo: new Date(0).toISOString(), number: '…42' };
  expect(errors).toBeUndefined();
  expect(data.all).toEqual([{ ...always, bank: 'First', holders: [{ name: 'Ann', street: 'High Street' }] }]);
  expect(data.exposed).toEqual({ ...always, bank: null, holders: [{ name: 'Ann', street: null }] });
  expect(data.loaded).toMatchObject({ bank: 'First' });
  expect(data.loaded).not.toHaveProperty('old');
});
