import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { AppModule } from './app.module';
import type { Settings } from './settings';

/** GitHub caps payloads at 25 MB. */
const LARGEST_PAYLOAD = 25 * 1024 * 1024;

/** Builds the service, ready to listen. */
export async function createApp(settings: Settings): Promise<INestApplication> {
  const app = await NestFactory.create<NestExpressApplication>(AppModule.with(settings), {
    bodyParser: false,
    abortOnError: false,
    logger: ['fatal', 'error', 'warn'],
  });
  // Bodies stay bytes until `GitHubMiddleware` has checked their signature.
  app.useBodyParser('raw', { type: () => true, limit: LARGEST_PAYLOAD, inflate: false });
  app.enableShutdownHooks();

  const about = new DocumentBuilder()
    .setTitle('Pull requests')
    .setDescription("Tracks pull requests from GitHub's webhooks.")
    .build();
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, about));
  return app;
}
