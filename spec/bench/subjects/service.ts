// Starts the service in a folder, with the set-up that its arguments name. It tells its parent how long that took.
import { join } from 'node:path';
import { Module, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';

const [folder, setUp] = process.argv.slice(2) as [string, string];
const isStock = setUp === 'stock';
const options = { whitelist: true, transform: true };
const ours = () => [
  require('sealed-kinds/nest').KindModule.forRoot({ ...options, compile: true }),
  ...require(join(folder, 'kinds')),
];

@Module({ imports: [...(isStock ? [] : ours()), ...require(join(folder, 'dtos'))] })
class AppModule {}

async function main(): Promise<void> {
  const loaded = performance.now();
  const app = await NestFactory.create(AppModule, { logger: false });
  if (isStock) app.useGlobalPipes(new ValidationPipe(options));
  await app.listen(0, '127.0.0.1');
  const listening = performance.now();
  process.on('disconnect', () => process.exit());
  process.send!({ url: await app.getUrl(), fromEmpty: listening, fromCreate: listening - loaded });
}
void main();
