// What a DTO costs must not depend on how many other classes, or how many pipes, there are.
import { Body, Controller, Post, ValidationPipe } from '@nestjs/common';
import { PartialType } from '@nestjs/swagger';
import { Transform, Type } from 'class-transformer';
import { getMetadataStorage, IsEmail, IsInt, IsString, Min, useContainer, ValidateNested } from 'class-validator';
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

it("searches the loaded modules once for all of an application's DTOs, and generates no code for them", async () => {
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
  expect(builtIn.mock.calls).toEqual([['node:module']]);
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
