// One Nest application with the same route behind each pipe. It tells its parent where it listens.
import { Body, Controller, Module, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { KindPipe } from 'sealed-kinds/nest';
import { Online, Purchase } from './purchases';

const options = { whitelist: true, transform: true };

@Controller()
class PurchasesController {
  @Post('kind')
  kind(@Body(new KindPipe(options)) { id, items }: Purchase) {
    return { id, items: items.length };
  }

  // ValidationPipe cannot choose a variant, so it is told which one comes.
  @Post('stock')
  stock(@Body(new ValidationPipe(options)) { id, items }: Online) {
    return { id, items: items.length };
  }
}

@Module({ controllers: [PurchasesController] })
class AppModule {}

async function main(): Promise<void> {
  const app = await NestFactory.create(AppModule, { logger: false });
  await app.listen(0, '127.0.0.1');
  process.on('disconnect', () => process.exit());
  process.send!(await app.getUrl());
}
void main();
