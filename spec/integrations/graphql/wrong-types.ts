import { inspect } from 'node:util';
import { Exclude, Transform, Type } from 'class-transformer';
import { GraphQLScalarType } from 'graphql';
import { Kind, seal, Secret, Variant } from 'sealed-kinds';

class Code {
  @Transform(() => '***', { toPlainOnly: true }) digits = '4321';
}
@Kind()
abstract class Door {}
@Variant(Door)
class Keypad extends Door {
  @Exclude() pin = '4321';
}
@Variant(Door)
class Vault extends Door {
  @Type(() => Code) code = new Code();
}
seal(Door, { keypad: Keypad, vault: Vault });

/** Values that hide the text 4321. */
export const hiders = {
  variant: () => new Keypad(),
  part: () => new Vault().code,
  nested: () => ({ doors: [new Keypad()], key: new Secret('4321') }),
  map: () => new Map([['front', new Keypad()]]),
  behindToJson: () => ({ toJSON: () => new Keypad() }),
};

export const typeDefs = `
  scalar Printing
  scalar Nothing
  enum Color { RED }
  type Lock { id: ID }
  type Late { id: ID }
  type Never { id: ID }
  type Holder { never: Never }
  union Unnamed = Lock
  union Throwing = Lock
  union Mistaken = Never
  union Unmatched = Never
  union Matched = Never | Late | Lock
  type Query {
    string(of: String): String  int(of: String): Int  float(of: String): Float  boolean(of: String): Boolean
    id(of: String): ID  color(of: String): Color  printing(of: String): Printing  nothing(of: String): Nothing
    strings(of: String): [[String]]  thrown(of: String): String
    never(of: String): Never  nevers(of: String): [Never]  holder(of: String): Holder
    unnamed(of: String): Unnamed  throwing(of: String): Throwing  mistaken(of: String): Mistaken
    unmatched(of: String): Unmatched
    fitting: [Matched]  later: Matched  named: Matched
  }`;

const leaves = ['string', 'int', 'float', 'boolean', 'id', 'color', 'printing', 'nothing'];
const composites = ['never', 'unnamed', 'throwing', 'mistaken', 'unmatched'];

/** Queries that each fail, since a value does not fit its type. */
export const misfits = Object.keys(hiders).map((of) => {
  const fields = [
    ...[...leaves, 'strings', 'thrown'].map((field) => `${field}(of: "${of}")`),
    ...[...composites, 'nevers'].map((field) => `${field}(of: "${of}") { __typename }`),
  ];
  return `{ ${fields.join(' ')} holder(of: "${of}") { never { id } } }`;
});

/** How many errors each of them has. */
export const errorsPerMisfit = leaves.length + composites.length + 4;

export function wrongResolvers() {
  const give = async (_: unknown, { of }: { of: keyof typeof hiders }) => hiders[of]();
  type Call = Parameters<typeof give>;
  const print = (value: unknown) => {
    throw new TypeError(`Cannot take ${inspect(value, { depth: 5 })}`);
  };
  return {
    Printing: new GraphQLScalarType({ name: 'Printing', serialize: print }),
    Nothing: new GraphQLScalarType({ name: 'Nothing', serialize: () => undefined }),
    Lock: { __isTypeOf: (value: object) => value instanceof Keypad },
    Late: { __isTypeOf: (value: object) => value instanceof Vault && Promise.resolve(true) },
    Never: { __isTypeOf: () => false },
    Unnamed: { __resolveType: (value: unknown) => value },
    Throwing: { __resolveType: print },
    Mistaken: { __resolveType: () => 'Never' },
    Query: {
      ...Object.fromEntries([...leaves, ...composites].map((field) => [field, give])),
      strings: (...call: Call) => [[give(...call)]],
      nevers: async (...call: Call) => new Set([await give(...call)]),
      holder: async (...call: Call) => ({ never: await give(...call) }),
      thrown: async (...call: Call) => Promise.reject(await give(...call)),
      fitting: () => [new Keypad()],
      later: () => new Vault(),
      named: () => Object.assign(new Keypad(), { __typename: 'Lock' }),
    },
  };
}
