import { Body, Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { ApiBody, ApiExtraModels, ApiOkResponse, ApiProperty } from '@nestjs/swagger';
import Ajv from 'ajv';
import { Exclude, Expose, Type } from 'class-transformer';
import {
  ArrayMinSize,
  IsArray,
  IsBoolean,
  IsEmail,
  IsInt,
  IsNumber,
  IsPositive,
  IsString,
  MinLength,
  ValidateNested,
} from 'class-validator';
import { Kind, type Of, OneOf, seal, Variant } from 'sealed-kinds';
import { KindBody, KindModule, KindQuery, KindResponse } from 'sealed-kinds/nest';
import { node } from '../../support/processes';
import { nestMajor, Order, Orders, Paid } from './support';
import { documentOf, json, ref, validator } from './swagger-support';

const orderSchema = {
  description: 'A purchase',
  example: { type: 'draft' },
  oneOf: [ref('Draft'), ref('Paid')],
  discriminator: { propertyName: 'type', mapping: { draft: ref('Draft').$ref, paid: ref('Paid').$ref } },
};

describe('with the decorators alone', () => {
  @Controller()
  class Routes {
    @KindResponse(Orders) @Post('one') one(@KindBody(Orders) _order: Of<typeof Orders>) {}
    @Post('many')
    @HttpCode(202)
    @KindResponse(Orders, { as: 'array', description: 'Queued' })
    many(@KindBody(Orders, { as: 'array' }) _orders: Order[]) {}
    @Post('paid')
    @ApiBody({ description: 'A payment' })
    @KindResponse(Paid, { status: 200 })
    @ApiOkResponse({ description: 'Done' })
    paid(@KindBody(Paid) _paid: Paid) {}
    @Get('search') @KindResponse(Orders) search(@KindQuery(Orders) _order: Order) {}
  }

  it('a kind appears once, as a named oneOf with its mapping', async () => {
    const { schemas } = await documentOf({ controllers: [Routes] });
    expect(Object.keys(schemas).sort()).toEqual(['Draft', 'Line', 'Order', 'Paid']);
    expect(schemas.Order).toEqual(orderSchema);
    expect(schemas.Paid).toMatchObject({
      required: ['type', 'cents'],
      properties: { type: { enum: ['paid'] }, cents: { type: 'integer' }, card: { writeOnly: true } },
    });
  });

  it('bodies, query strings and responses refer to it', async () => {
    const { paths } = await documentOf({ controllers: [Routes] });
    const [one, many, paid, search] = [
      paths['/one'].post,
      paths['/many'].post,
      paths['/paid'].post,
      paths['/search'].get,
    ];
    expect([one.requestBody, one.responses[201], search.responses[200]].map(json)).toEqual(Array(3).fill(ref('Order')));
    expect([many.requestBody, many.responses[202]].map(json)).toEqual(
      Array(2).fill({ type: 'array', items: ref('Order') }),
    );
    expect([paid.requestBody, paid.responses[200]].map(json)).toEqual([ref('Paid'), ref('Paid')]);
    expect([many.responses[202], paid.requestBody, paid.responses[200]].map(({ description }) => description)).toEqual([
      'Queued',
      'A payment',
      'Done',
    ]);
    expect(search.parameters[0]).toEqual({
      name: 'type',
      in: 'query',
      required: true,
      schema: { type: 'string', enum: ['draft', 'paid'] },
    });
  });
});

describe('with KindModule.forRoot', () => {
  const imports = [KindModule.forRoot()];

  it("kinds named by their class, in Nest's decorators and in Swagger's, are described too", async () => {
    @Controller()
    @ApiExtraModels(Order)
    class Routes {
      @Post('bare') @ApiOkResponse({ type: [Order] }) bare(@Body() _order: Order) {}
      @Post('listed') @ApiBody({ type: [Order] }) listed(@Body() _orders: Order[]) {}
      @Get('query') query(@Query() _order: Order) {}
    }
    const { paths, schemas } = await documentOf({ imports, controllers: [Routes] });
    expect(schemas.Order).toEqual(orderSchema);
    expect(json(paths['/bare'].post.requestBody)).toEqual(ref('Order'));
    expect([paths['/bare'].post.responses[200], paths['/listed'].post.requestBody].map(json)).toEqual(
      Array(2).fill({ type: 'array', items: ref('Order') }),
    );
    expect(paths['/query'].get.parameters).toContainEqual(expect.objectContaining({ name: 'cents' }));
  });

  it('@OneOf fields refer to the kind, in DTOs at any depth', async () => {
    class Shelf {
      @ApiProperty({ description: 'On top' }) @OneOf(() => Orders) top!: Order;
      @OneOf(() => Orders, { as: 'array', optional: true }) rest?: Order[];
      @OneOf(() => Orders, { as: 'record' }) named!: Record<string, Order>;
      @OneOf(() => Orders, { nullable: true }) spare!: Order | null;
    }
    class Inferred {
      static _OPENAPI_METADATA_FACTORY() {
        return { order: { required: true, type: () => Order }, count: { required: true, type: () => Number } };
      }
    }
    class Store {
      @ApiProperty({ type: () => [Shelf] }) shelves!: Shelf[];
      @ApiProperty() last!: Paid;
      @ApiProperty() inferred!: Inferred;
    }
    @Controller()
    class Routes {
      @Post() create(@Body() _store: Store) {}
    }
    const { schemas } = await documentOf({ imports, controllers: [Routes] });
    expect(schemas.Order).toEqual(orderSchema);
    expect(schemas.Store.properties.last).toEqual(ref('Paid'));
    expect(schemas.Inferred.properties).toEqual({ order: ref('Order'), count: { type: 'number' } });
    expect(schemas.Shelf.required).toEqual(['top', 'named', 'spare']);
    expect(schemas.Shelf.properties).toMatchObject({
      top: { description: 'On top', oneOf: [ref('Order')] },
      rest: { type: 'array', items: ref('Order') },
      named: { type: 'object', additionalProperties: ref('Order') },
      spare: { anyOf: [ref('Order'), { enum: [null] }] },
    });
  });

  if (nestMajor >= 12) {
    it('@Body({ schema }) shares the schemas of the other routes', async () => {
      @Controller()
      class Routes {
        @Get() @KindResponse(Orders) read() {}
        @Post() create(@Body({ schema: Orders }) _order: Of<typeof Orders>) {}
      }
      const { paths, schemas } = await documentOf({ imports, controllers: [Routes] });
      expect(json(paths['/'].post.requestBody)).toEqual(ref('Order'));
      expect(schemas.Order).toEqual(orderSchema);
      expect(schemas.Paid.properties.card.writeOnly).toBe(true);
    });
  }
});

it('the validator refuses a reference that leads nowhere', async () => {
  const document = {
    openapi: '3.0.0',
    info: { title: '', version: '' },
    paths: {},
    components: { schemas: { A: ref('B') } },
  };
  expect(await node(['--eval', validator, JSON.stringify(document)])).toMatchObject({
    ok: false,
    output: expect.stringContaining('$ref'),
  });
});

it('recursive kinds, equal names, output-only fields and classes that Swagger knows all fit in one document', async () => {
  class Place {
    @ApiProperty({ example: 'Oslo' }) @IsString() city!: string;
  }
  @Kind()
  abstract class Tree {}
  @Variant(Tree)
  class Draft extends Tree {
    @ApiProperty({ description: 'In metres' }) @IsNumber() height!: number;
    @ValidateNested() @Type(() => Place) place!: Place;
    @Exclude() secret = 's';
    @Expose() get tall(): boolean {
      return this.height > 10;
    }
  }
  @Variant(Tree)
  class Fork extends Tree {
    @OneOf(() => Tree, { as: 'array' }) branches!: Tree[];
  }
  const Trees = seal(Tree, { draft: Draft, fork: Fork });
  @Controller()
  class Routes {
    @Post('order') order(@KindBody(Orders) _order: Order) {}
    @Post('tree') @KindResponse(Trees) tree(@KindBody(Trees) _tree: Tree) {}
    @Post('place') place(@Body() _place: Place) {}
  }
  const { schemas } = await documentOf({ controllers: [Routes] });
  expect(Object.keys(schemas).sort()).toEqual(['Draft', 'Draft2', 'Fork', 'Line', 'Order', 'Paid', 'Place', 'Tree']);
  expect(schemas.Tree.discriminator.mapping.draft).toBe(ref('Draft2').$ref);
  expect(schemas.Fork.properties.branches.items).toEqual(ref('Tree'));
  expect(schemas.Draft2.properties).toMatchObject({ height: { description: 'In metres' }, tall: { readOnly: true } });
  expect(schemas.Draft2.properties).not.toHaveProperty('secret');
  expect(schemas.Place.properties.city.example).toBe('Oslo');

  const accepts = new Ajv({ strict: false }).compile({ ...ref('Tree'), components: { schemas } });
  const tree = { type: 'fork', branches: [{ type: 'draft', height: 20, place: { city: 'Oslo' } }] };
  expect(
    [tree, Trees.encode(Trees.decode(tree)), { type: 'fork', branches: [{ type: 'draft' }] }].map((data) =>
      accepts(data),
    ),
  ).toEqual([true, true, false]);
});

it('a kind has an example that decodes, since the one Swagger UI makes up lacks the tag', async () => {
  @Kind()
  abstract class Rule {}
  @Variant(Rule)
  class Not extends Rule {
    @OneOf(() => Rule) rule!: Rule;
  }
  @Variant(Rule)
  class Limit extends Rule {
    @ApiProperty({ example: 'daily' }) @IsString() name!: string;
    @IsInt() @IsPositive() most!: number;
    @IsBoolean() strict!: boolean;
    @IsString() @MinLength(10) reason!: string;
    @IsArray() @ArrayMinSize(1) @IsEmail(undefined, { each: true }) owners!: string[];
    @OneOf(() => Orders) order!: Order;
  }
  const Rules = seal(Rule, { not: Not, limit: Limit });
  @Controller()
  class Routes {
    @Post() create(@KindBody(Rules) _rule: Rule) {}
  }
  const { schemas } = await documentOf({ controllers: [Routes] });
  expect(Rules.decode(schemas.Rule.example)).toBeInstanceOf(Limit);
  expect(schemas.Rule.example).toMatchObject({ name: 'daily', order: schemas.Order.example });
});
