import { GraphQLError, GraphQLScalarType } from 'graphql';
import { isData } from '../../support/index.js';

/** For what GraphQL has no type for: records, maps, and fields that declare nothing. */
export const PlainJson = new GraphQLScalarType({
  name: 'PlainJson',
  description: 'Any JSON value.',
});

/** An input type must have a field, so a variant without any takes this. */
export const NoFields = new GraphQLScalarType({
  name: 'NoFields',
  description: 'Chooses a variant that has no fields. Write `true` or `{}`.',
  parseValue(input) {
    if (input === true || (isData(input) && Object.keys(input).length === 0)) return {};
    throw new GraphQLError('This variant has no fields. Write true or {}.');
  },
});
