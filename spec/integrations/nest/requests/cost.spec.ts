// What a DTO costs must not depend on how many other classes, or how many pipes, there are.
import { Body, Controller, Post, ValidationPipe } from '@nestjs/common';
import { PartialType } from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import {
  getMetadataStorage,
  IsEmail,
  IsInt,
  IsOptional,
  IsString,
  Min,
  registerDecorator,
  useContainer,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import { Holds } from 'sealed-kinds';
import { KindModule, KindPipe } from 'sealed-kinds/nest';
import { Source } from '../../../../lib/support';
import { start } from '../support';

const options = { whitelist: true, transform: true, compile: true };
const run = (pipe: ValidationPipe, metatype: any, input: unknown) =>
  pipe.transform(input, { type: 'body', metatype }).catch((error) => error.response.message);

function declareDto() {
  class Line {
    @IsInt() @Min(1) count!: number;
  }
  class Order {
    @IsEmail() email!: string;
    @ValidateNested({ each: true }) @Type(() => Line) lines!: Line[];
  }
  return Order;
}
const order = (count = 1) => ({ email: 'ada@example.com', lines: [{ count }] });

afterEach(() => {
  jest.restoreAllMocks();
  useContainer(undefined as any);
});

it('looks at no other class, and asks the container for no validator of class-validator', async () => {
  const isInstance = jest.fn(() => false);
  class Other {
    static [Symbol.hasInstance] = isInstance;
    @IsString() name!: string;
  }
  class Held extends declareDto() {
    @Holds(() => String) note!: string;
  }
  const get = jest.fn((target) => new target());
  useContainer({ get });
  const pipe = new KindPipe(options);
  expect(await run(pipe, declareDto(), order(0))).toEqual(['lines.0.count must not be less than 1']);
  expect(await run(pipe, Held, { ...order(0), note: 'a' })).toEqual(['lines.0.count must not be less than 1']);
  expect([isInstance.mock.calls, get.mock.calls, Other.name]).toEqual([[], [], 'Other']);
});

it("asks the container for a user's validator that is named like class-validator's own", async () => {
  @ValidatorConstraint({ name: 'isEmail' })
  class CustomConstraint {
    constructor(readonly banned?: string) {}
    validate = (value: string) => value !== this.banned;
    defaultMessage = () => 'banned';
  }
  class User {}
  registerDecorator({ name: 'isEmail', target: User, propertyName: 'email', validator: CustomConstraint });
  useContainer({ get: (target) => new target('eve') });
  expect(await run(new KindPipe(options), User, { email: 'eve' })).toEqual(['banned']);
});

it("reports inherited rules in class-validator's order, which is that of their decoration", async () => {
  class Top {}
  class Middle extends Top {
    @IsInt() middle!: number;
  }
  class Bottom extends Middle {
    @IsInt() bottom!: number;
  }
  IsInt()(Top.prototype, 'top');
  const expected = await run(new ValidationPipe(), Bottom, {});
  expect(expected.map((message: string) => message.split(' ')[0])).toEqual(['bottom', 'middle', 'top']);
  expect(await run(new KindPipe(options), Bottom, {})).toEqual(expected);
});

it("searches the loaded modules a few times for all of an application's DTOs, and generates no code for them", async () => {
  const controllers = Array.from({ length: 20 }, (_, at) => {
    class Change extends PartialType(declareDto()) {}
    @Controller(`orders-${at}`)
    class Routes {
      @Post() change(@Body() _change: Change) {}
    }
    return Routes;
  });
  const [builtIn, compiled] = [jest.spyOn(process, 'getBuiltinModule'), jest.spyOn(Source.prototype, 'compile')];
  const { http } = await start({ imports: [KindModule.forRoot(options)], controllers });
  await http.post('/orders-7').send(order()).expect(201);
  await http.post('/orders-8').send(order(0)).expect(400);
  expect(builtIn.mock.calls.length).toBeLessThan(6);
  expect(compiled).not.toHaveBeenCalled();
});

it('generates the code of a DTO that is used often, once, and answers alike before and after', async () => {
  const [pipe, Order] = [new KindPipe(options), declareDto()];
  const compiled = jest.spyOn(Source.prototype, 'compile');
  for (let call = 0; call < 150; call++) {
    expect(await run(pipe, Order, { ...order(), other: 1 })).toEqual(order());
    expect(await run(pipe, Order, order(0))).toEqual(['lines.0.count must not be less than 1']);
  }
  // A converter and a checker for each class.
  expect(compiled).toHaveBeenCalledTimes(4);
});

describe('pipes that are made for each request', () => {
  it('share one plan and its code, where their options are equal', async () => {
    const Order = declareDto();
    const planned = jest.spyOn(getMetadataStorage(), 'groupByPropertyName');
    const compiled = jest.spyOn(Source.prototype, 'compile');
    for (let call = 0; call < 300; call++) {
      const exceptionFactory = () => ({ response: { message: call } });
      const pipe = new KindPipe({ ...options, exceptionFactory, transformOptions: { groups: ['a'] } });
      expect(await run(pipe, Order, order(call % 2))).toEqual(call % 2 ? order() : call);
    }
    expect([planned.mock.calls.length, compiled.mock.calls.length]).toEqual([2, 4]);
  });

  it('share them whatever their groups, but for those that a class names', async () => {
    class Line {
      @IsInt({ groups: ['billing'] }) cents!: number;
    }
    class Bill {
      @Transform(({ options }) => options.groups!.join()) @IsString({ always: true }) roles!: string;
      @ValidateNested({ always: true }) @Type(() => Line) line!: Line;
      @Expose({ groups: ['billing'] }) @IsOptional({ always: true }) note?: string;
    }
    const planned = jest.spyOn(getMetadataStorage(), 'groupByPropertyName');
    const outcomes = async (make: (options: object) => ValidationPipe) => {
      const all = [];
      for (let call = 0; call < 600; call++) {
        const groups = [`role ${call}`, ...(call % 2 ? ['billing'] : [])];
        const pipe = make({ whitelist: true, transform: call % 5 > 0, groups, transformOptions: { groups } });
        all.push(await run(pipe, Bill, { roles: '', note: 'a', line: { cents: call % 3 ? 1 : 'x' } }));
      }
      return all;
    };
    const ours = await outcomes((given) => new KindPipe({ ...given, compile: true }));
    // With `transform` and without: Bill once, and Line for each selection.
    expect(planned).toHaveBeenCalledTimes(6);
    expect(ours).toStrictEqual(await outcomes((given) => new ValidationPipe(given)));
  });

  it('see a validator that a class has gained since an earlier pipe used it', async () => {
    const Order = declareDto();
    const { lines } = await run(new KindPipe(options), Order, order());
    Min(2)(Object.getPrototypeOf(lines[0]), 'count');
    expect(await run(new KindPipe(options), Order, order())).toEqual(['lines.0.count must not be less than 2']);
  });

  it('each follow their own options, however many sets there are', async () => {
    class Note {
      @IsInt({ groups: ['even'] }) count!: number;
      @Transform(({ options }) => (options as any).user.id) @IsInt({ always: true }) by!: number;
    }
    class User {
      constructor(readonly id: number) {}
    }
    const compiled = jest.spyOn(Source.prototype, 'compile');
    for (let call = 0; call < 600; call++) {
      const groups = [`role ${call % 300}`, call % 2 ? 'odd' : 'even'];
      const pipe = new KindPipe({ ...options, groups, transformOptions: { user: new User(call) } as any });
      const expected = call % 2 ? { by: call } : ['count must be an integer number'];
      expect(await run(pipe, Note, { by: 0 })).toEqual(expected);
    }
    expect(compiled).not.toHaveBeenCalled();
  });
});
