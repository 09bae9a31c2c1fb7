import { Controller, Get, type INestApplication } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { make } from 'sealed-kinds';
import { KindModule } from 'sealed-kinds/nest';
import request from 'supertest';
import { load } from './load';

const { CardDeclined, OutOfStock, RefusalFilter } = load('refusals');
let app: INestApplication;

@Controller()
class Routes {
  @Get('stock')
  stock(): never {
    throw make<Error & { left: number }>(OutOfStock, { left: 2, message: 'For the log only' });
  }

  @Get('card')
  card(): never {
    throw new CardDeclined();
  }

  @Get('bug')
  bug(): never {
    throw new Error('A bug');
  }
}

beforeAll(async () => {
  const providers = [{ provide: APP_FILTER, useClass: RefusalFilter }];
  const module = Test.createTestingModule({ imports: [KindModule.forRoot()], controllers: [Routes], providers });
  app = await (await module.compile()).createNestApplication({ logger: false }).init();
});
afterAll(() => app.close());

it.each([
  ['/stock', 409, { type: 'outOfStock', left: 2 }],
  ['/card', 402, { type: 'cardDeclined' }],
  ['/bug', 500, { statusCode: 500, message: 'Internal server error' }],
])('answers %s with %i, and with no message or stack of the error', async (path, ...expected) => {
  const { status, body } = await request(app.getHttpServer()).get(path);
  expect([status, body]).toEqual(expected);
});
