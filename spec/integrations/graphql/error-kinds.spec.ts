import { Field, Int, ObjectType, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { IsInt } from 'class-validator';
import { Kind, make, OneOf, seal, Variant } from 'sealed-kinds';
import { unionOf } from 'sealed-kinds/graphql';
import { serve } from './support';

@Kind()
abstract class Refusal extends Error {}
@Variant(Refusal)
class TooMuch extends Refusal {
  @IsInt() readonly most!: number;
}
@ObjectType()
@Variant(Refusal)
class TooLate extends Refusal {
  @Field(() => Int) readonly days!: number;
}
const Refusals = seal(Refusal, { too_much: TooMuch, too_late: TooLate });

@Kind()
abstract class Outcome {}
@Variant(Outcome)
class Refused extends Outcome {
  @OneOf(() => Refusals, { as: 'array' }) readonly reasons!: Refusal[];
}
const Outcomes = seal(Outcome, { refused: Refused });

const tooMuch = () => make(TooMuch, { most: 5, message: 'Over the limit' });

@Resolver(() => TooLate)
class Answers {
  @Query(() => unionOf(Refusals)) async refusal() {
    return tooMuch();
  }
  @Query(() => unionOf(Outcomes)) outcome() {
    return make(Refused, { reasons: [tooMuch(), make(TooLate, { days: 2 })] });
  }
  @Query(() => Int) count() {
    return tooMuch();
  }
  @Query(() => unionOf(Refusals)) thrown() {
    throw tooMuch();
  }
  @ResolveField(() => Boolean) isItself(@Parent() parent: unknown) {
    return parent instanceof TooLate;
  }
}

it('gives an error variant as data where the schema has its type, and reports any other', async () => {
  const { ask, sdl } = await serve([Answers]);
  const fields = '... on TooMuch { type most } ... on TooLate { days isItself }';
  const json = { type: 'too_much', most: 5 };
  expect(sdl('TooMuch')).toBe('type TooMuch { type: String! most: Int! }');
  expect(await ask(`{ refusal { ${fields} } outcome { ... on Refused { reasons { ${fields} } } } }`)).toEqual({
    data: { refusal: json, outcome: { reasons: [json, { days: 2, isItself: true }] } },
  });
  for (const query of ['{ count }', `{ thrown { ${fields} } }`])
    expect((await ask(query)).errors).toMatchObject([{ message: 'Over the limit' }]);
});
