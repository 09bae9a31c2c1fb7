import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiOkResponse, ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsInt, IsNegative, IsNumber, IsOptional, IsPositive, IsString, ValidateNested } from 'class-validator';
import Decimal from 'decimal.js';
import { Holds, Kind, OneOf, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { KindBody, KindModule, KindResponse } from 'sealed-kinds/nest';
import { documentOf, json, ref } from './swagger-support';

const Decimals = scalar(Decimal, {
  decode: (text: string) => new Decimal(text),
  encode: (amount) => amount.toString(),
  schema: { type: 'string', format: 'decimal' },
});

class Place {
  @ApiProperty() @IsString() zipCode!: string;
}

class Login {
  @ApiProperty({ description: 'Who' }) @IsString() @Expose({ name: 'user' }) name!: string;
  @IsString() @Exclude({ toPlainOnly: true }) password!: string;
}

/** Swagger's own schema of it would show a hidden field, and miss one of the class inside. */
class Access {
  @ApiProperty() @ValidateNested() @Type(() => Login) login!: Login;
  @ApiProperty({ default: 'hunter2' }) @Exclude() pepper = 'hunter2';
}

@Kind({ naming: 'snake_case' })
abstract class Gateway {}

@Variant(Gateway)
class Hosted extends Gateway {
  @ApiProperty({ description: 'From the dashboard', example: 'sk_hunter2' }) @Holds(() => Secret) apiKey!: Secret;
  @Holds(() => Decimals) fee!: Decimal;
  @IsNumber() @IsPositive() rate!: number;
  @IsInt() @IsNegative() floor!: number;
  @IsOptional() @ValidateNested() @Type(() => Place) place?: Place;
}

@Variant(Gateway)
class Bank extends Gateway {
  @ValidateNested() @Type(() => Access) access!: Access;
}

@Variant(Gateway)
class Till extends Gateway {
  @ApiProperty() @IsInt() @Transform(({ value }) => `#${value}`, { toPlainOnly: true }) drawer!: number;
}

@Variant(Gateway)
class Manual extends Gateway {
  @IsOptional() @IsString() note?: string;
}

@Variant(Gateway, { fallback: true })
class Unlisted extends Gateway {}

const Gateways = seal(Gateway, { hosted: Hosted, bank: Bank, till: Till, manual: Manual, unlisted: Unlisted });

class Tenant {
  @ApiProperty({ type: () => Gateway, description: 'In use', nullable: true }) gateway!: Gateway | null;
}

class Signup {
  @OneOf(() => Gateways) gateway!: Gateway;
  @ApiProperty({ default: 'hunter2' }) token!: Secret;
  @ApiProperty() place!: Place;
  @Holds(() => Decimals, { as: ['map', 'array'], nullableElements: true, optional: true }) prices?: Map<
    string,
    (Decimal | null)[]
  >;
}

/** As Swagger's compiler plugin leaves a class. */
class Inferred {
  @OneOf(() => Gateways, { nullable: true }) spare!: Gateway | null;
  @Holds(() => Secret) key = new Secret('hunter2');
  static _OPENAPI_METADATA_FACTORY() {
    return {
      spare: { required: true, type: () => Object, nullable: true },
      key: { required: true, type: () => Secret, default: 'hunter2' },
    };
  }
}

class Search {
  @ApiPropertyOptional() @Holds(() => Decimals, { optional: true }) below?: Decimal;
}

@Controller()
class Routes {
  @Post('gateway') @KindResponse(Gateways) set(@KindBody(Gateways) _gateway: Gateway) {}
  @Post('signup') signUp(@Body() _signup: Signup) {}
  @Post('inferred') infer(@Body() _inferred: Inferred) {}
  @Get('tenant') @ApiOkResponse({ type: Tenant }) find(@Query() _search: Search) {}
}

const application = { imports: [KindModule.forRoot()], controllers: [Routes] };
let later: any;
let paths: any;
let schemas: any;

beforeAll(async () => {
  // The 3.1 document comes first, since Swagger rewrites that one in place.
  later = await documentOf(application, '3.1.0');
  ({ paths, schemas } = await documentOf(application));
});

const fits = (name: string, data: unknown, all = schemas, ajv: Ajv = new Ajv({ strict: false, logger: false })) =>
  ajv.validate({ ...ref(name), components: { schemas: all } }, data);

const inputs = [
  { type: 'hosted', api_key: 'key', fee: '0.1', rate: 0.5, floor: -1, place: { zip_code: '1' } },
  { type: 'bank', access: { login: { user: 'ann', password: 'pin' } } },
  { type: 'till', drawer: 1 },
  { type: 'manual', note: null },
  { type: 'barter', goats: 2 },
];

it("a response has schemas of its own only where the request's would not hold for it", () => {
  const { requestBody, responses } = paths['/gateway'].post;
  expect([requestBody, responses[201]].map(json)).toEqual([ref('Gateway'), ref('GatewayOutput')]);
  expect(schemas.GatewayOutput.oneOf.slice(0, 4)).toEqual(
    ['HostedOutput', 'BankOutput', 'TillOutput', 'Manual'].map(ref),
  );
  for (const input of inputs) {
    const output = Gateways.encode(Gateways.decode(input));
    expect([input, fits('Gateway', input), fits('GatewayOutput', output)]).toEqual([input, true, true]);
  }
  expect(schemas.HostedOutput.properties).not.toHaveProperty('api_key');
});

it('shows no example or default of a secret, and has an example that decodes', () => {
  expect(JSON.stringify(schemas)).not.toContain('hunter2');
  const secret = { type: 'string', format: 'password', writeOnly: true };
  expect(schemas.Hosted.properties.api_key).toEqual({ ...secret, description: 'From the dashboard' });
  expect(schemas.Signup.properties.token).toEqual(secret);
  expect(Gateways.decode(schemas.Gateway.example)).toBeInstanceOf(Hosted);
});

it('leaves a fallback out of the discriminator, which would narrow it to one tag', () => {
  expect(Object.keys(schemas.Gateway.discriminator.mapping)).toEqual(['hosted', 'bank', 'till', 'manual']);
  expect(schemas.Gateway.oneOf.at(-1)).toEqual({ allOf: [ref('Unlisted')] });
});

it('keeps the description of a renamed field', () => {
  expect(schemas.Login.properties.user.description).toBe('Who');
});

it("describes a DTO's kinds on the side that it is used on, and lets null in where it is declared", () => {
  expect(schemas.Signup.properties.gateway).toEqual(ref('Gateway'));
  expect(schemas.Tenant.properties.gateway).toEqual({
    description: 'In use',
    anyOf: [ref('GatewayOutput'), { type: 'string', nullable: true, enum: [null] }],
  });
  expect([null, { type: 'manual' }, {}].map((gateway) => fits('Tenant', { gateway }))).toEqual([true, true, false]);
});

it("describes a DTO's scalars, in nested collections and in a query string", () => {
  const decimal = { type: 'string', format: 'decimal' };
  expect(schemas.Signup.properties.prices).toEqual({
    type: 'object',
    additionalProperties: { type: 'array', items: { ...decimal, nullable: true } },
  });
  expect(schemas.Signup.required).not.toContain('prices');
  expect(paths['/tenant'].get.parameters).toEqual([{ name: 'below', in: 'query', required: false, schema: decimal }]);
});

it("gives a class a second schema where a kind's naming changes its keys", () => {
  expect([schemas.Place, schemas.Place2].map(({ required }) => required)).toEqual([['zipCode'], ['zip_code']]);
});

it('has valid JSON Schemas in a 3.1 document, which keep their exclusive bounds', () => {
  const ajv = new Ajv2020({ strict: false, logger: false });
  expect(Object.entries(later.schemas).filter(([, schema]) => !ajv.validateSchema(schema as object))).toEqual([]);
  const changes = [{}, { rate: 0 }, { floor: 0 }, { place: null }];
  expect(changes.map((change) => fits('Hosted', { ...inputs[0], ...change }, later.schemas, ajv))).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

it("says the same of fields that Swagger's compiler plugin has read", () => {
  expect(schemas.Inferred.properties).toEqual({
    spare: { anyOf: [ref('Gateway'), { type: 'string', nullable: true, enum: [null] }] },
    key: schemas.Signup.properties.token,
  });
});

it('requires of no body a held field that the server sets', async () => {
  @Kind()
  abstract class Wallet {}
  @Variant(Wallet)
  class Prepaid extends Wallet {
    @IsString() owner!: string;
    @Exclude({ toClassOnly: true }) @Holds(() => Decimals) balance!: Decimal;
    @Exclude({ toClassOnly: true }) @Holds(() => Secret) key!: Secret;
  }
  const Wallets = seal(Wallet, { prepaid: Prepaid });
  class TopUp {
    @Holds(() => Decimals) amount!: Decimal;
    @Exclude({ toClassOnly: true }) @Holds(() => Decimals) fee!: Decimal;
  }
  @Controller()
  class Routes {
    @Post() open(@KindBody(Wallets) _wallet: Wallet) {}
    @Post('top-up') topUp(@Body() _topUp: TopUp) {}
  }
  const { schemas } = await documentOf({ imports: [KindModule.forRoot()], controllers: [Routes] });
  expect([schemas.Prepaid.required, schemas.TopUp.required]).toEqual([['type', 'owner'], ['amount']]);
});
