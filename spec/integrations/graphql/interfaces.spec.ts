import { ClassSerializerInterceptor, Logger, UseInterceptors } from '@nestjs/common';
import {
  Args,
  Field,
  ID,
  Int,
  InterfaceType,
  ObjectType,
  Query,
  registerEnumType,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import { Transform } from 'class-transformer';
import { IsString } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { unionOf } from 'sealed-kinds/graphql';
import { KindModule } from 'sealed-kinds/nest';
import { serve } from './support';

it('lets each variant implement the interfaces of its classes', async () => {
  enum Species {
    CAT = 'cat',
    DOG = 'dog',
    WOLF = 'wolf',
  }
  registerEnumType(Species, { name: 'Species' });
  @InterfaceType()
  abstract class Node {
    @Field(() => ID) id!: string;
  }
  @InterfaceType()
  abstract class Named {
    @Field() name: string = 'Rex';
  }
  @InterfaceType({ implements: () => Node })
  @Kind()
  abstract class Animal extends Named {
    @Field(() => Species) type!: string;
    @Field(() => Animal, { nullable: true }) @OneOf(() => Animal, { optional: true }) friend?: Animal;
    @IsString() id = 'a';
  }
  @InterfaceType()
  @Kind()
  @Variant(Animal)
  abstract class Pet extends Animal {
    @Field() @Transform(() => '***', { toPlainOnly: true }) chip: string = '4321';
  }
  abstract class Canine extends Pet {}
  @ObjectType('Feline')
  @Variant(Pet)
  class Cat extends Pet {
    override type = 'cat' as const;
  }
  @Variant(Pet)
  class Dog extends Canine {}
  @Variant(Animal)
  class Wolf extends Animal {}
  const Animals = seal(Animal, { cat: Cat, dog: Dog, wolf: Wolf });
  const all = () => [new Cat(), Object.assign(new Dog(), { friend: new Wolf() }), new Wolf()];
  @Resolver(() => Animal)
  class Api {
    @Query(() => [unionOf(Animals)]) members() {
      return all();
    }
    @Query(() => [Animal]) animals() {
      return all();
    }
    @Query(() => [Named]) @UseInterceptors(ClassSerializerInterceptor) serialized() {
      return all();
    }
    @ResolveField(() => String) call(@Args('times', { type: () => Int }) times: number) {
      return 'o'.repeat(times);
    }
  }
  const { ask, sdl } = await serve([Api], [KindModule.forRoot()], { inheritResolversFromInterfaces: true });
  expect(/implements (.*) \{/.exec(sdl('Dog'))![1]!.split(' & ').sort()).toEqual(['Animal', 'Named', 'Node', 'Pet']);
  const fields = `{ __typename ... on Node { id } ... on Named { name } ... on Pet { chip }
    ... on Animal { type call(times: 2) friend { ... on Wolf { name } } } }`;
  const common = { id: 'a', name: 'Rex', call: 'oo', friend: null };
  const expected = [
    { ...common, __typename: 'Feline', type: 'CAT', chip: '***' },
    { ...common, __typename: 'Dog', type: 'DOG', chip: '***', friend: { name: 'Rex' } },
    { ...common, __typename: 'Wolf', type: 'WOLF' },
  ];
  expect(await ask(`{ members ${fields} animals ${fields} serialized ${fields} }`)).toEqual({
    data: { members: expected, animals: expected, serialized: expected },
  });
});

it('serves a kind as its interface alone, but for a variant whose name is taken', async () => {
  @InterfaceType()
  @Kind()
  abstract class Shape {
    @Field() area: number = 1;
  }
  @Variant(Shape)
  class Circle extends Shape {
    @IsString() color = 'red';
  }
  @Variant(Shape)
  class Square extends Shape {}
  seal(Shape, { circle: Circle, square: Square });
  @ObjectType('Square')
  class TownSquare {
    @Field() town: string = 'Ely';
  }
  @Resolver()
  class Api {
    @Query(() => Shape) shape() {
      return new Circle();
    }
    @Query(() => TownSquare) square() {
      return new TownSquare();
    }
  }
  const { ask } = await serve([Api]);
  expect(await ask('{ shape { area ... on Circle { color } } square { town } }')).toEqual({
    data: { shape: { area: 1, color: 'red' }, square: { town: 'Ely' } },
  });
});

it('still builds where a variant cannot implement an interface, and says why', async () => {
  const warn = jest.spyOn(Logger.prototype, 'warn');
  @InterfaceType()
  abstract class Marker {}
  @InterfaceType({ isAbstract: true })
  abstract class Shared extends Marker {}
  @InterfaceType()
  @Kind()
  abstract class Tool extends Shared {
    @Field(() => Int) size: unknown = 1;
  }
  @Variant(Tool)
  class Saw extends Tool {
    @Field(() => String) override size = 'long';
  }
  @Variant(Tool)
  class Axe extends Tool {
    @Field(() => Int) override size = 2;
  }
  const Tools = seal(Tool, { saw: Saw, axe: Axe });
  @Resolver()
  class Api {
    @Query(() => [unionOf(Tools)]) tools() {
      return [new Saw(), new Axe()];
    }
  }
  const { ask, sdl } = await serve([Api]);
  expect(sdl('Axe')).toMatch(/^type Axe implements Tool \{/);
  expect(await ask('{ tools { ... on Saw { length: size } ... on Tool { size } } }')).toEqual({
    data: { tools: [{ length: 'long' }, { size: 2 }] },
  });
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/Saw does not implement .* Tool.* size/));
});
