import { Inject, Module, type NestModule } from '@nestjs/common';
import { HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { controllersOf } from '../handlers.js';
import { patchControllers } from './kind-patch.js';

const MEDIA_TYPE = 'application/merge-patch+json';

interface ExpressAdapter {
  useBodyParser?(parser: 'json', rawBody: boolean, options: { type: string }): unknown;
}

interface Fastify {
  hasContentTypeParser(type: string): boolean;
  getDefaultJsonParser(onPrototype: 'error', onConstructor: 'error'): unknown;
  addContentTypeParser(type: string, options: { parseAs: 'string' }, parser: unknown): void;
}

/** Parses bodies of the media type of RFC 7396, which neither Express nor Fastify knows, where a route has `@KindPatch`. */
@Module({})
export class MergePatchModule implements NestModule {
  constructor(
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
    @Inject(ModulesContainer) private readonly modules: ModulesContainer,
  ) {}

  /** Nest calls this after it has added the application's own parsers, which so take precedence, and before any route. */
  configure(): void {
    const adapter = this.host.httpAdapter;
    if (![...controllersOf(this.modules)].some((controller) => patchControllers.has(controller))) return;
    if (adapter.getType() === 'express')
      (adapter as ExpressAdapter).useBodyParser?.('json', false, { type: MEDIA_TYPE });
    const fastify = adapter.getType() === 'fastify' ? adapter.getInstance<Fastify>() : undefined;
    if (fastify?.hasContentTypeParser(MEDIA_TYPE) === false) {
      fastify.addContentTypeParser(MEDIA_TYPE, { parseAs: 'string' }, fastify.getDefaultJsonParser('error', 'error'));
    }
  }
}
