// One Nest application, on the platform and with the set-up that its arguments name. It tells its parent where it listens.
import { Body, ClassSerializerInterceptor, Controller, Get, Module, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory, Reflector } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { KindModule } from 'sealed-kinds/nest';
import { Invoices, invoices } from './everyday';
import { Bill, Bills } from './server-dtos';

const [platform, setUp] = process.argv.slice(2);
// `bare` has no validation and no serializer, and so returns plain data.
const [isStock, isBare] = [setUp === 'stock', setUp === 'bare'];
const options = { whitelist: true, transform: true };
const decoded = invoices(1000).map((input) => Invoices.decode(input));
const stored = isBare ? JSON.parse(JSON.stringify(decoded)) : decoded;

@Controller()
class Routes {
  @Post('one') takeOne(@Body() { id, positions }: Bill) {
    return { id, count: positions.length };
  }
  @Post('list') takeList(@Body() { bills }: Bills) {
    return { count: bills.length };
  }
  @Get('one') giveOne() {
    return stored[0];
  }
  @Get('list') giveList() {
    return stored;
  }
}

@Module({
  imports: isStock || isBare ? [] : [KindModule.forRoot({ ...options, compile: true })],
  controllers: [Routes],
})
class AppModule {}

async function main(): Promise<void> {
  const adapter = platform === 'Fastify' ? new FastifyAdapter() : new ExpressAdapter();
  const app: any = await NestFactory.create(AppModule, adapter, { logger: false });
  if (platform === 'Express') app.useBodyParser('json', { limit: '1mb' });
  if (isStock) {
    app.useGlobalPipes(new ValidationPipe(options));
    app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector)));
  }
  await app.listen(0, '127.0.0.1');
  process.on('disconnect', () => process.exit());
  process.on('message', () => process.send!(process.cpuUsage()));
  process.send!(await app.getUrl());
}
void main();
