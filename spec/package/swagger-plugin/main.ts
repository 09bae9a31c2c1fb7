import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { KindModule } from 'sealed-kinds/nest';
import { BillsController } from './bills.controller.js';

@Module({ imports: [KindModule.forRoot()], controllers: [BillsController] })
class AppModule {}

async function main() {
  const app = await NestFactory.create(AppModule, { logger: ['warn', 'error'] });
  const [document, again] = [1, 2].map(() => SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  await app.listen(0, '127.0.0.1');
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"password":"four"}' };
  const answer = await (await fetch(`${await app.getUrl()}/login`, request)).text();
  await app.close();
  console.log(JSON.stringify({ document, again, answer }));
}

void main();
