import { type ArgumentMetadata, ValidationPipe } from '@nestjs/common';
import { Transform, Type, type TypeHelpOptions } from 'class-transformer';
import { IsInt, IsOptional, IsString, registerDecorator, ValidateNested } from 'class-validator';
import { codec, Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { KindPipe } from 'sealed-kinds/nest';
import { Order, Orders } from '../support';

const options = { whitelist: true, transform: true };
const run = (pipe: ValidationPipe, metatype: any, input: unknown) =>
  pipe.transform(input, { type: 'body', metatype }).catch((error) => error.response.message);

class Plain {}
class Holder {
  @OneOf(() => Orders, { optional: true }) order?: Order;
}
class Cat {
  @IsInt() lives!: number;
}
class Dog {
  @IsString() bark!: string;
}

function HasEither(): ClassDecorator {
  const validate = (_: unknown, { object }: any) => !!(object.mail ?? object.phone);
  const validator = { validate, defaultMessage: () => 'give a mail or a phone' };
  return (target) => registerDecorator({ name: 'hasEither', target, propertyName: undefined as never, validator });
}

describe.each([
  ['a compiled DTO', Plain],
  ['a DTO that holds a kind', Holder],
])('%s', (_, Base: new () => object) => {
  const pipe = new KindPipe({ ...options, compile: true });
  const choose = (help: Partial<TypeHelpOptions> | undefined) => (help?.object?.sort === 'cat' ? Cat : Dog);

  it.each<[string, (help?: TypeHelpOptions) => new () => object]>([
    ['a default', ({ object } = {} as TypeHelpOptions) => choose({ object })],
    ['a rest', (...all) => choose(all[0])],
  ])('lets a @Type with %s parameter choose the class', async (_, typeFunction) => {
    class Owner extends Base {
      @IsString() sort!: string;
      @ValidateNested() @Type(typeFunction) pet!: Cat | Dog;
    }
    expect((await run(pipe, Owner, { sort: 'cat', pet: { lives: 9 } })).pet).toBeInstanceOf(Cat);
    expect(await run(pipe, Owner, { sort: 'cat', pet: { bark: 'a' } })).toEqual([
      'pet.lives must be an integer number',
    ]);
  });

  it('runs a validator of the whole class', async () => {
    @HasEither()
    class Contact extends Base {
      @IsOptional() @IsString() mail?: string;
      @IsOptional() @IsString() phone?: string;
    }
    expect(await run(pipe, Contact, {})).toEqual(['give a mail or a phone']);
    expect(await run(pipe, Contact, { phone: '1' })).toEqual({ phone: '1' });
  });

  it('words a primitive in place of a map as class-validator does', async () => {
    class Shelter extends Base {
      @ValidateNested({ each: true }) @Type(() => Cat) cats!: Map<string, Cat>;
    }
    expect(await run(pipe, Shelter, { cats: 1 })).toEqual([
      'each value in nested property cats must be either object or array',
    ]);
  });

  it('gives the message of @ValidateNested the value', async () => {
    class Yard extends Base {
      @ValidateNested({ message: '$value is no cat' }) @Type(() => Cat) cat!: Cat;
      @ValidateNested({ message: ({ value }) => `${value} is no dog` }) @Type(() => Dog) dogs!: Dog[];
    }
    expect(await run(pipe, Yard, { cat: 'Rex', dogs: [null] })).toEqual(['Rex is no cat', 'dogs.null is no dog']);
  });

  it('follows the options that a subclass of the pipe sets, even for one request', async () => {
    class Draft extends Base {
      @IsInt({ groups: ['new'] }) size!: number;
      @IsString({ groups: ['old'] }) name!: string;
    }
    class ByGroup extends KindPipe {
      constructor() {
        super({ compile: true, groups: [] });
        this.isTransformEnabled = true;
      }
      override transform(value: any, metadata: ArgumentMetadata) {
        this.validatorOptions.groups![0] = value.group;
        return super.transform(value, metadata);
      }
    }
    const byGroup = new ByGroup();
    for (let round = 0; round < 2; round++) {
      expect(await run(byGroup, Draft, { group: 'new' })).toEqual(['size must be an integer number']);
      expect(await run(byGroup, Draft, { group: 'old' })).toEqual(['name must be a string']);
      expect(await run(byGroup, Draft, { group: 'new', size: 1 })).toBeInstanceOf(Draft);
    }
    expect(byGroup.uncompiled()).toEqual([]);
  });
});

it('leaves a Map to the stock path, whatever names it', async () => {
  class Implied {
    @IsOptional() labels?: Map<string, string>;
  }
  class Named {
    @IsOptional() @Type(() => Map) labels?: Map<string, string> | string;
  }
  const pipe = new KindPipe({ ...options, transformOptions: { enableImplicitConversion: true }, compile: true });
  const [labels, expected] = [{ a: 'b' }, new Map([['a', 'b']])];
  expect(pipe.uncompiled(Implied, Named)).toHaveLength(2);
  for (const dto of [Implied, Named]) expect((await run(pipe, dto, { labels })).labels).toEqual(expected);
  expect(await run(new KindPipe({ transform: true, compile: true }), Map, labels)).toEqual(expected);
});

describe('unlike the stock pipe, a DTO that holds a kind', () => {
  const both = (dto: new () => object, input: object) =>
    Promise.all([new ValidationPipe(options), new KindPipe(options)].map((pipe) => run(pipe, dto, { ...input })));

  it('refuses a lone primitive for a Set', async () => {
    class Post extends Holder {
      @IsString({ each: true }) @Type(() => String) tags!: Set<string>;
    }
    expect(await both(Post, { tags: 'a' })).toEqual([{ tags: 'a' }, ['tags must be an array']]);
  });

  it('names its class for $target in the message of @ValidateNested', async () => {
    class Owner extends Holder {
      @ValidateNested({ message: '$target needs a cat' }) @Type(() => Cat) cat!: Cat;
    }
    expect(await both(Owner, { cat: 1 })).toEqual([['Function needs a cat'], ['Owner needs a cat']]);
  });

  it('reads and validates a key that a @Transform adds for a later field', async () => {
    class Article extends Holder {
      @Transform(({ obj, value }) => (obj.slug = value)) @IsString() title!: string;
      @IsString() slug!: string;
    }
    expect(await both(Article, { title: 'a' })).toEqual([['slug must be a string'], { title: 'a', slug: 'a' }]);
    expect((await both(Article, { title: 1 }))[1]).toEqual(['title must be a string', 'slug must be a string']);
  });
});

describe('a validator of a whole variant', () => {
  @Kind()
  abstract class Party {}
  @HasEither()
  @Variant(Party)
  class Person extends Party {
    @IsOptional() @IsString() mail?: string;
  }
  @HasEither()
  @Variant(Party, { create: ({ phone }: any) => new Firm(phone) })
  class Firm extends Party {
    @IsOptional() @IsString() phone?: string;
    constructor(phone?: string) {
      super();
      this.phone = phone;
    }
  }
  const Parties = seal(Party, { person: Person, firm: Firm });

  it.each([
    ['person', 'mail'],
    ['firm', 'phone'],
  ])('judges input and patches, and is no field: %s', (type, key) => {
    expect(() => Parties.decode({ type })).toThrow('give a mail or a phone');
    const party = Parties.decode({ type, [key]: 'a', undefined: 1 });
    expect(party).not.toHaveProperty('undefined');
    expect(Parties.encode(Parties.patch(party, { [key]: 'b' }))).toStrictEqual({ type, [key]: 'b' });
    expect(() => Parties.patch(party, { [key]: null })).toThrow('give a mail or a phone');
    expect(Parties.toStored(party)).not.toHaveProperty('undefined');
  });

  it('is not in a schema', () => {
    @HasEither()
    class Contact {}
    expect(JSON.stringify([Parties.jsonSchema(), codec(Contact).jsonSchema()])).not.toContain('undefined');
  });
});
