// A service that echoes the forms of kinds and fields which the samples lack. Its argument is its OpenAPI version.
import 'reflect-metadata';
import { Body, Controller, Get, Module, Patch, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ApiCreatedResponse, ApiProperty, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Expose, Type } from 'class-transformer';
import * as cv from 'class-validator';
import Decimal from 'decimal.js';
import { Holds, Kind, type Of, OneOf, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { KindBody, KindModule, KindPatch, KindQuery, KindResponse, type MergePatch } from 'sealed-kinds/nest';

const Decimals = scalar(Decimal, {
  decode: (text: string) => new Decimal(text),
  encode: (amount) => amount.toString(),
  schema: { type: 'string', format: 'decimal' },
});

class Address {
  @cv.IsString() zipCode!: string;
}

@Kind({ naming: 'snake_case' })
abstract class Payment {}

@Variant(Payment, { aliases: ['cc'] })
class Card extends Payment {
  @cv.IsNumber() @cv.IsPositive() rate!: number;
  @cv.IsDateString() dueOn!: string;
  @cv.IsOptional() @cv.IsIn(['gold', 'plain']) tier?: string | null;
  @cv.IsOptional() @cv.ValidateNested() @Type(() => Address) billedTo?: Address | null;
  @cv.IsObject() extras!: object;
  @ApiProperty() @Expose() get isDear(): boolean {
    return this.rate > 2;
  }
}

@Variant(Payment)
class Split extends Payment {
  @ApiProperty({ description: 'Paid first' }) @OneOf(() => Payment) @cv.IsNotEmptyObject() first!: Payment;
  @Holds(() => Decimals, { as: ['record', 'array'], nullableElements: true }) shares!: Record<
    string,
    (Decimal | null)[]
  >;
}

const Payments = seal(Payment, { card: Card, split: Split });

class Cart {
  @ApiProperty({ description: 'The main one' }) @OneOf(() => Payments) main!: Payment;
  @OneOf(() => Payments, { nullable: true }) spare!: Payment | null;
  @Holds(() => Decimals) total!: Decimal;
}

@Kind()
abstract class Gateway {}

@Variant(Gateway)
class Hosted extends Gateway {
  @Holds(() => Secret) apiKey!: Secret;
  @cv.IsInt() retries = 3;
}

@Variant(Gateway)
class Manual extends Gateway {}

const Gateways = seal(Gateway, { hosted: Hosted, manual: Manual });

@Kind()
abstract class Signal {}

@Variant(Signal)
class Up extends Signal {
  @cv.IsInt() by!: number;
}

@Variant(Signal, { fallback: true })
class OtherSignal extends Signal {}

const Signals = seal(Signal, { up: Up, other: OtherSignal });

@Kind({ layout: 'external' })
abstract class Cell {}

@Variant(Cell, { payload: String, bare: true })
class Text extends Cell {
  value!: string;
}

@Variant(Cell, { payload: Number, as: 'array', bare: true })
class Numbers extends Cell {
  value!: number[];
}

const Cells = seal(Cell, { text: Text, numbers: Numbers });

@Kind()
abstract class Message {}

@Variant(Message, { taggedBy: { subtype: undefined } })
class Said extends Message {
  @cv.IsString() text!: string;
}

@Variant(Message, { taggedBy: { subtype: 2 } })
class Joined extends Message {
  @cv.IsInt() members!: number;
}

const Messages = seal(Message, { said: Said, joined: Joined });

@Kind()
abstract class Search {}

@Variant(Search)
class ByName extends Search {
  @cv.IsString() name!: string;
}

@Variant(Search)
class ByPlace extends Search {
  @cv.IsArray() @cv.IsString({ each: true }) towns!: string[];
  @cv.IsOptional() @cv.IsInt({ each: true }) floors?: number[];
  @cv.IsInt() radius!: number;
  @cv.IsOptional() @cv.IsBoolean() open?: boolean;
}

const Searches = seal(Search, { name: ByName, place: ByPlace });

@Controller()
class Echo {
  private gateway: Of<typeof Gateways> = new Manual();

  @Post('carts') @ApiCreatedResponse({ type: Cart }) cart(@Body() cart: Cart) {
    return cart;
  }
  @Post('gateway') @KindResponse(Gateways) set(@KindBody(Gateways) gateway: Of<typeof Gateways>) {
    return (this.gateway = gateway);
  }
  @Patch('gateway') @KindResponse(Gateways) async patch(@KindPatch(Gateways) patch: MergePatch<Of<typeof Gateways>>) {
    return (this.gateway = await patch.applyTo(this.gateway));
  }
  @Post('signals') @KindResponse(Signals) signal(@KindBody(Signals) signal: Signal) {
    return signal;
  }
  @Post('cells') @KindResponse(Cells, { as: 'array' }) cells(@KindBody(Cells, { as: 'array' }) cells: Cell[]) {
    return cells;
  }
  @Get('shops') @KindResponse(Searches) shops(@KindQuery(Searches) search: Search) {
    return search;
  }
  @Post('messages') @KindResponse(Messages) message(@KindBody(Messages) message: Message) {
    return message;
  }
}

@Module({ imports: [KindModule.forRoot()], controllers: [Echo] })
class App {}

async function main() {
  const app = await NestFactory.create(App, { logger: ['error', 'warn'] });
  const about = new DocumentBuilder().setTitle('Forms').setOpenAPIVersion(process.argv[2] ?? '3.0.0');
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, about.build()));
  await app.listen(0, '127.0.0.1');
  console.log(`Listening on ${await app.getUrl()},`);
}

void main();
