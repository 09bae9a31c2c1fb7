import { Query, Resolver, TypeMetadataStorage } from '@nestjs/graphql';
import { GraphQLScalarType } from 'graphql';
import { unionOf } from 'sealed-kinds/graphql';
import { refusalWithout } from '../../support/missing-method';
import { Orders } from '../nest/support';
import { serve } from './support';

const lacks = (peer: string, part: string) => new RegExp(`needs ${peer} >=[\\d.]+, but \\d[\\w.-]+ lacks ${part}\\.`);

it.each([
  ['compile', 'GqlTypeMetadataStorage.compile'],
  ['getArgumentsMetadata', 'getArgumentsMetadata'],
])('refuses to start, and to derive a union, where the metadata storage lacks %s', async (key, part) => {
  expect(await refusalWithout(TypeMetadataStorage, key, () => serve([]))).toMatch(lacks('@nestjs/graphql', part));
  expect(await refusalWithout(TypeMetadataStorage, key, () => unionOf(Orders))).toMatch(lacks('@nestjs/graphql', key));
});

it('refuses a scalar that has no method for its output', async () => {
  const Odd = new GraphQLScalarType({ name: 'Odd' });
  @Resolver()
  class Api {
    @Query(() => Odd) odd() {}
  }
  const removeMethods = (schema: any) => (
    Object.assign(schema.getType('Odd'), { serialize: undefined, coerceOutputValue: undefined }),
    schema
  );
  await expect(serve([Api], undefined, { transformSchema: removeMethods })).rejects.toThrow(
    lacks('graphql', 'GraphQLScalarType.serialize'),
  );
});
