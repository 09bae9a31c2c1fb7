import 'reflect-metadata';
import { ApolloDriver } from '@nestjs/apollo';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Args, GraphQLModule, GraphQLSchemaHost, InputType, PartialType, Query, Resolver } from '@nestjs/graphql';
import { graphql, printType } from 'graphql';
import { KindArgs, unionOf } from 'sealed-kinds/graphql';
import { KindModule } from 'sealed-kinds/nest';
import { Order, Payment, Payments } from './payment.model.js';

@InputType()
class OrderChange extends PartialType(Order, InputType) {}

@Resolver()
class Api {
  @Query(() => unionOf(Payments))
  pay(@KindArgs('payment', Payments) payment: Payment): Payment {
    return payment;
  }

  @Query(() => Order)
  order(@Args('order') order: Order): Order {
    return order;
  }

  @Query(() => String)
  change(@Args('change') change: OrderChange): string {
    return `${change.voucher?.reveal()} ${change.payments?.[0]?.constructor.name}`;
  }
}

@Module({
  imports: [KindModule.forRoot(), GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true })],
  providers: [Api],
})
class AppModule {}

const source = `{
  pay(payment: { card: { cents: 5, day: "Monday", token: "t", network: "VISA", others: { home: { town: "Ely" } } } }) {
    ... on Card { type cents day network others }
  }
  order(order: { voucher: "v", payments: [{ transfer: { cents: 1, codes: ["c"] } }, { cash: { cents: 2 } }] }) {
    payments { __typename ... on Payment { cents } }
  }
  change(change: { voucher: "v", payments: [{ cash: { cents: 2 } }] })
}`;

async function main(): Promise<void> {
  const app = await (await NestFactory.create(AppModule, { logger: ['warn', 'error'] })).init();
  const { schema } = app.get(GraphQLSchemaHost);
  const types = Object.values(schema.getTypeMap()).map((type) => [type.name, printType(type).replace(/\s+/g, ' ')]);
  const answer = await graphql({ schema, source, contextValue: {} });
  console.log(JSON.stringify({ types: Object.fromEntries(types), answer }));
  await app.close();
}

void main();
