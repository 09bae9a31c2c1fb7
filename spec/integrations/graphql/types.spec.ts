import { Field, ID, InputType, Mutation, ObjectType, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsDate, IsIn, IsInt, IsOptional, IsString, Max, Min, ValidateNested } from 'class-validator';
import Decimal from 'decimal.js';
import { GraphQLScalarType, printSchema } from 'graphql';
import { Holds, Kind, type KindOptions, OneOf, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { inputOf, KindArgs, unionOf } from 'sealed-kinds/graphql';
import { itWithInputs, serve } from './support';

const Decimals = scalar(Decimal, {
  decode: (text: string) => new Decimal(text),
  encode: (amount) => amount.toFixed(2),
  schema: { type: 'string' },
});

function definePayments(options: KindOptions) {
  class Address {
    @IsString() @Expose({ name: 'ZIP' }) postCode!: string;
    @Exclude() geohash = 'secret';
  }
  @Kind(options)
  abstract class Payment {}
  @Variant(Payment)
  class Card extends Payment {
    @IsInt() @Min(1) amountInCents!: number;
    @IsString() @Transform(({ value }) => value.slice(-2), { toPlainOnly: true }) number!: string;
    @Holds(() => Secret) token!: Secret;
    @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
    @IsIn(['EUR', 'USD']) currency: 'EUR' | 'USD' = 'EUR';
    readonly needsApproval = true;
  }
  @Variant(Payment)
  class Split extends Payment {
    @OneOf(() => Payment, { as: 'array' }) parts!: Payment[];
    @Holds(() => Decimals, { as: 'array', nullableElements: true, optional: true }) fees?: (Decimal | null)[];
    @Holds(() => Address, { as: 'map', optional: true }) byPayer?: Map<string, Address>;
    @IsOptional() @IsDate() @Type(() => Date) due?: Date;
    @IsOptional() @IsInt() @Max(2 ** 40) large?: number;
  }
  @Variant(Payment)
  class Free extends Payment {}
  @Variant(Payment)
  class Gift extends Payment {}
  const Payments = seal(Payment, { card: Card, split: Split, free: Free, '1-gift': Gift });

  const received: unknown[] = [];
  @Resolver(() => Card)
  class Api {
    @Query(() => [unionOf(Payments)]) all(@KindArgs('payments', Payments, { as: 'array' }) payments: Payment[]) {
      return payments;
    }
    @Mutation(() => unionOf(Payments), { nullable: true })
    pay(@KindArgs('payment', Payments, { nullable: true }) payment: Payment) {
      received.push(payment);
      return payment;
    }
    @ResolveField(() => String) label(@Parent() card: Card) {
      return `${card.amountInCents} ${card.token.reveal().length}`;
    }
  }
  return { Api, received, Card, Gift };
}

const layouts: KindOptions[] = [
  {},
  { layout: 'external', naming: 'kebab-case' },
  { layout: { content: 'data' } },
  { layout: 'untagged', naming: 'snake_case', unknownKeys: 'reject' },
];

itWithInputs.each(layouts)(
  'gives a kind a union and a @oneOf input, and decodes and encodes through them: %j',
  async (options) => {
    const { Api, received, Card, Gift } = definePayments(options);
    const { ask, sdl, schema } = await serve([Api]);
    expect(['Payment', 'Card', 'Split', 'Free', 'PaymentInput', 'CardInput'].map(sdl)).toEqual([
      'union Payment = Card | Split | Free | Gift',
      'type Card { type: String! amountInCents: Int! number: String address: Address currency: String! needsApproval: Boolean label: String! }',
      'type Split { type: String! parts: [Payment!]! fees: [String] byPayer: PlainJson due: DateTime large: Float }',
      'type Free { type: String! }',
      'input PaymentInput @oneOf { card: CardInput split: SplitInput free: NoFields _1_gift: NoFields }',
      'input CardInput { amountInCents: Int! number: String! token: String! address: AddressInput currency: String }',
    ]);
    expect(printSchema(schema)).not.toContain('geohash');

    const card = '{ card: { amountInCents: 5, number: "4242", token: "secret", address: { postCode: "1" } } }';
    const due = '2024-02-29T00:00:00.000Z';
    const split = `{ split: { parts: [${card}, { _1_gift: true }, { free: {} }], fees: ["1.5", null], due: "${due}", byPayer: { ann: { ZIP: "2" } } } }`;
    const parts =
      'parts { __typename ... on Card { type number label currency address { postCode } } ... on Gift { type } }';
    expect(await ask(`mutation { pay(payment: ${split}) { ... on Split { fees due byPayer ${parts} } } }`)).toEqual({
      data: {
        pay: {
          fees: ['1.50', null],
          due,
          byPayer: { ann: { ZIP: '2' } },
          parts: [
            {
              __typename: 'Card',
              type: 'card',
              number: '42',
              label: '5 6',
              currency: 'EUR',
              address: { postCode: '1' },
            },
            { __typename: 'Gift', type: '1-gift' },
            { __typename: 'Free' },
          ],
        },
      },
    });
    expect(received).toMatchObject([{ parts: [expect.any(Card), expect.any(Gift), {}], due: new Date(due) }]);
    expect(await ask('mutation { a: pay { __typename } b: pay(payment: null) { __typename } }')).toEqual({
      data: { a: null, b: null },
    });

    const payments = [
      { free: true },
      { split: { parts: [{ card: { amountInCents: 0, number: '', token: 'secret' } }] } },
    ];
    const { errors } = await ask('query ($payments: [PaymentInput!]!) { all(payments: $payments) { __typename } }', {
      payments,
    });
    expect(errors[0].extensions.code).toBe('DECODE_INVALID');
    expect(errors[0].extensions.issues.at(-1)).toMatchObject({
      code: 'min',
      path: [1, 'split', 'parts', 0, 'card', 'amountInCents'],
    });
    expect(JSON.stringify(errors)).not.toContain('secret');
  },
);

itWithInputs('reads variants under taggedBy, and bare ones, without KindModule', async () => {
  @Kind({ layout: { content: 'c' } })
  abstract class Cell {}
  @Variant(Cell, { payload: String, bare: true, taggedBy: { kind: 1 } })
  class Text extends Cell {
    value!: string;
  }
  @Variant(Cell, { taggedBy: { kind: 2 } })
  class Count extends Cell {
    @Min(0) count!: number;
  }
  const Cells = seal(Cell, { text: Text, count: Count });
  @Resolver()
  class Api {
    @Query(() => unionOf(Cells)) echo(@KindArgs('cell', Cells) cell: Cell) {
      return cell;
    }
  }
  const { ask } = await serve([Api], []);
  const echo = (cell: string) => ask(`{ echo(cell: ${cell}) { ... on Text { value } ... on Count { count } } }`);
  expect(await echo('{ text: { value: "hi" } }')).toEqual({ data: { echo: { value: 'hi' } } });
  expect(await echo('{ count: { count: 2 } }')).toEqual({ data: { echo: { count: 2 } } });
  const { errors } = await echo('{ count: { count: -1 } }');
  expect(errors[0].extensions).toMatchObject({ code: 'DECODE_INVALID', issues: [{ path: ['count', 'count'] }] });
});

itWithInputs('takes variables for a kind with a tag that every object inherits', async () => {
  @Kind()
  abstract class Member {}
  @Variant(Member)
  class Builder extends Member {}
  @Variant(Member)
  class Method extends Member {}
  const Members = seal(Member, { constructor: Builder, method: Method });
  @Resolver()
  class Api {
    @Query(() => [String]) tags(@KindArgs('members', Members, { as: 'array' }) members: Member[]) {
      return members.map(Members.tagOf);
    }
  }
  const { ask } = await serve([Api]);
  const members = [{ method: true }, { constructor_2: true }];
  expect(await ask('query ($members: [MemberInput!]!) { tags(members: $members) }', { members })).toEqual({
    data: { tags: ['method', 'constructor'] },
  });
});

it('gives the tag that a fallback came with', async () => {
  @Kind()
  abstract class Signal {}
  @Variant(Signal, { fallback: true })
  class Other extends Signal {}
  const Signals = seal(Signal, { other: Other });
  @Resolver()
  class Api {
    @Query(() => [unionOf(Signals)]) signals() {
      return [Signals.decode({ type: 'novel' }), new Other()];
    }
  }
  const { ask } = await serve([Api]);
  expect(await ask('{ signals { ... on Other { type } } }')).toEqual({
    data: { signals: [{ type: 'novel' }, { type: 'other' }] },
  });
});

describe("GraphQL's own decorators", () => {
  it('let out no more than encode does, at any depth and without KindModule', async () => {
    const Json = new GraphQLScalarType({ name: 'Json' });
    const Cents = new GraphQLScalarType({ name: 'Cents', serialize: (it) => (it as Decimal).times(100).toNumber() });
    const Masked = () => Transform(() => '***', { toPlainOnly: true });
    class Settings {
      region = 'eu';
      @Exclude() hash = 'secret';
    }
    @ObjectType()
    class Chip {
      @Field() @Masked() serial: string = 'secret';
    }
    @ObjectType({ isAbstract: true })
    @Kind()
    abstract class Device {
      @Field() label: string = 'open';
    }
    @ObjectType()
    @Variant(Device)
    class Reader extends Device {
      @Masked() override label = 'secret';
      @Field(() => Chip) chip = new Chip();
      @Field(() => Json) settings = new Settings();
      @Field(() => String) @Holds(() => Decimals) price = new Decimal(1);
      @Field(() => Cents) @Holds(() => Decimals) cents = new Decimal(1);
      @Field({ nullable: true }) note: string = 'secret';
    }
    class Discreet extends Reader {
      @Exclude() override note = 'secret';
    }
    @ObjectType()
    @Variant(Device)
    class Printer extends Device {}
    const Devices = seal(Device, { reader: Reader, printer: Printer });
    @Kind()
    abstract class Part {}
    @Variant(Part)
    class Cable extends Part {
      @Field(() => Json) settings = new Settings();
    }
    const Parts = seal(Part, { cable: Cable });
    @Resolver()
    class Api {
      @Query(() => [unionOf(Devices)]) devices() {
        return [new Discreet(), new Printer()];
      }
      @Query(() => unionOf(Parts)) part() {
        return new Cable();
      }
    }
    const { ask } = await serve([Api], []);
    const devices =
      'devices { ... on Reader { label chip { serial } settings price cents note } ... on Printer { label } }';
    const settings = { region: 'eu' };
    expect(await ask(`{ ${devices} part { ... on Cable { settings } } }`)).toEqual({
      data: {
        devices: [
          { label: '***', chip: { serial: '***' }, settings, price: '1.00', cents: 100, note: null },
          { label: 'open' },
        ],
        part: { settings },
      },
    });
  });

  it('are refused where a @Field would show a hidden field or a secret', async () => {
    for (const hide of [Exclude(), Holds(() => Secret), Expose({ groups: ['staff'] })] as PropertyDecorator[]) {
      @Kind()
      abstract class Login {
        @Field(() => String) hash!: unknown;
      }
      @Variant(Login)
      class Password extends Login {}
      hide(Password.prototype, 'hash');
      const Logins = seal(Login, { password: Password });
      @Resolver()
      class Api {
        @Query(() => unionOf(Logins)) login() {}
      }
      await expect(serve([Api])).rejects.toMatchObject({
        code: 'GRAPHQL_FIELD_HIDDEN',
        message: expect.stringContaining('Password.hash'),
      });
    }
  });

  itWithInputs('hold, and a class that lists its fields gets no others', async () => {
    @Kind()
    abstract class Pet {}
    @ObjectType('Feline')
    @Variant(Pet)
    class Cat extends Pet {
      @Field(() => ID) @IsString() id = 'c';
      @Field() @Transform(() => '***', { toPlainOnly: true }) chip: string = '123';
      @IsInt() lives = 9;
    }
    @Variant(Pet)
    class Dog extends Pet {
      @Field(() => ID, { name: 'tagNumber' }) @IsString() id!: string;
      @IsInt() age!: number;
    }
    @InputType('NewFish')
    @Variant(Pet)
    class Fish extends Pet {
      @Field({ name: 'pin' }) @IsString() @Exclude({ toPlainOnly: true }) code!: string;
    }
    const Pets = seal(Pet, { cat: Cat, dog: Dog, fish: Fish });
    const PetUnion = unionOf(Pets);
    @Resolver()
    class Api {
      @Query(() => [PetUnion]) pets(@KindArgs('pets', Pets, { as: 'array' }) pets: Pet[]) {
        expect(pets[2]).toMatchObject({ code: '1' });
        return pets;
      }
    }
    const { ask, sdl } = await serve([Api]);
    expect(inputOf(Pets)).toBe(inputOf(Pets));
    expect(['Feline', 'Dog', 'Fish', 'NewFish'].map(sdl)).toEqual([
      'type Feline { id: ID! chip: String! }',
      'type Dog { type: String! tagNumber: ID! age: Int! }',
      'type Fish { type: String! }',
      'input NewFish { pin: String! }',
    ]);
    const pets = '[{ cat: { id: "c" } }, { dog: { tagNumber: "d", age: 1 } }, { fish: { pin: "1" } }]';
    expect(await ask(`{ pets(pets: ${pets}) { ... on Feline { chip } ... on Dog { tagNumber } } }`)).toEqual({
      data: { pets: [{ chip: '***' }, { tagNumber: 'd' }, {}] },
    });
  });
});
