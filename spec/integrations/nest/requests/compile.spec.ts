import { Body, Controller, Post, ValidationPipe } from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import {
  Allow,
  getMetadataStorage,
  IsInt,
  Max,
  Min,
  ValidateBy,
  ValidateNested,
  ValidatePromise,
} from 'class-validator';
import { KindModule, KindPipe } from 'sealed-kinds/nest';
import { forbidCodeGeneration } from '../../../json/support';
import { Cart, Line, seen, start } from '../support';

class Basket {
  @ValidateNested({ each: true }) @Type(() => Line) lines!: Line[];
}
class Tagged {
  @Allow() @Type(() => String) tags!: Set<string>;
}
class Late {
  @ValidatePromise() @IsInt() count!: number;
}
class Around {
  @ValidateNested() @Type(() => Late) late!: Late;
}

const options = { whitelist: true, transform: true };
const run = (pipe: ValidationPipe, metatype: any, input: unknown) =>
  pipe.transform(input, { type: 'body', metatype }).catch((error) => error.response ?? error.name);

afterEach(() => jest.restoreAllMocks());

it('answers without class-validator once a DTO is compiled', async () => {
  const pipe = new KindPipe({ ...options, compile: true });
  expect(pipe.uncompiled(Basket)).toEqual([]);
  const asked = jest.spyOn(getMetadataStorage(), 'groupByPropertyName');
  expect(await run(pipe, Basket, { lines: [{ quantity: 1, x: 1 }] })).toEqual({ lines: [{ quantity: 1 }] });
  expect((await run(pipe, Basket, { lines: [{}] })).message).toEqual(['lines.0.quantity must be a positive number']);
  expect(asked).not.toHaveBeenCalled();
});

it("lets a subclass's rule hide its parent's, as class-validator does", async () => {
  class Parent {
    @Min(1) size!: number;
  }
  class Child extends Parent {
    @Max(9) declare size: number;
  }
  expect(await run(new KindPipe({ ...options, compile: true }), Child, { size: 0 })).toEqual({ size: 0 });
});

it("runs the user's code once, whether or not the input is valid", async () => {
  const calls: string[] = [];
  class Counted {
    @Transform(({ value }) => (calls.push('transform'), value))
    @ValidateBy({ name: 'isOne', validator: { validate: async (value) => (calls.push('validate'), value === 1) } })
    it!: number;
  }
  for (const it of [1, 2]) await run(new KindPipe({ ...options, compile: true }), Counted, { it });
  expect(calls).toEqual(['transform', 'validate', 'transform', 'validate']);
});

it.each([
  ['nothing', () => undefined],
  ['an array', () => [{ lines: [] }]],
  ['text', () => 'a'],
  ['bytes', () => ({ lines: [Buffer.from('a')] })],
  ['an array with gaps', () => ({ lines: Object.assign([], { 3: { quantity: 1 } }) })],
  ['the keys of a prototype', () => JSON.parse('{"lines":[{"quantity":1,"__proto__":{"x":1},"constructor":1}]}')],
  ['an object without a prototype', () => Object.assign(Object.create(null), { lines: [] })],
  ['an instance', () => Object.assign(new Basket(), { lines: [new Line()] })],
])('gives what ValidationPipe gives for %s', async (_, input) => {
  for (const each of [{}, options, { whitelist: true }]) {
    const expected = await run(new ValidationPipe(each), Basket, input());
    expect(await run(new KindPipe({ ...each, compile: true }), Basket, input())).toStrictEqual(expected);
  }
});

it('lists the DTOs of an application that take the stock path, and why', async () => {
  @Controller()
  class Routes {
    @Post('basket') basket(@Body() _basket: Basket) {}
    @Post('cart') cart(@Body() _cart: Cart) {}
    @Post('around') around(@Body() _around: Around) {}
    @Post('tagged') tagged(@Body() { tags }: Tagged) {
      return seen(tags);
    }
  }
  const { app, http } = await start({
    imports: [KindModule.forRoot({ ...options, compile: true })],
    controllers: [Routes],
  });
  expect(app.get(KindPipe).uncompiled()).toEqual([
    { dto: Around, reason: 'Late.count has @ValidatePromise.' },
    { dto: Tagged, reason: 'Tagged.tags is a Set.' },
  ]);
  await http
    .post('/tagged')
    .send({ tags: ['a'] })
    .expect(201, { class: 'Set' });
});

it('leaves every DTO to the stock path where code generation is forbidden, or a subclass has its own steps', async () => {
  class Lax extends KindPipe {
    protected override validate() {
      return [];
    }
  }
  const [lax, pipe] = [new Lax({ compile: true }), new KindPipe({ compile: true })];
  expect(await run(lax, Line, {})).toEqual({});
  const allow = forbidCodeGeneration();
  const reasons = [lax, pipe].map((it) => it.uncompiled(Line)[0]?.reason);
  allow();
  expect(reasons).toEqual(['The pipe overrides validate().', 'This process forbids code generation.']);
  expect((await run(pipe, Line, {})).statusCode).toBe(400);
});
