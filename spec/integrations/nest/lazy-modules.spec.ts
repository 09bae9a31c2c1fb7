import { setImmediate as tick } from 'node:timers/promises';
import { Body, Controller, type DynamicModule, Get, type INestApplicationContext, Logger, Post } from '@nestjs/common';
import { LazyModuleLoader, NestFactory } from '@nestjs/core';
import { KindModule, KindPipe, KindResolver } from 'sealed-kinds/nest';
import { binance, DatabaseModule, Exchanges, log } from './exchanges';
import { isOldestRun, start } from './support';

const life = ['set up k1', 'init k1', 'destroy k1', 'dispose k1'];
const resolverModule = () => KindModule.forResolver({ imports: [DatabaseModule] });

async function load(app: INestApplicationContext, inner: DynamicModule, token: unknown) {
  const lazy = await app
    .get(LazyModuleLoader)
    .load(() => ({ module: class Lazy {}, imports: [inner] }), { logger: false });
  return lazy.get(token as string, { strict: false });
}

if (isOldestRun) {
  it('fails to load on Nest 10.0, which shows a lazy module no global provider', async () => {
    const { app } = await start({});
    await expect(load(app, resolverModule(), KindResolver)).rejects.toThrow("Nest can't resolve dependencies");
  });
} else {
  it('a registered concrete is set up as it loads, and disposed of while its dependencies live', async () => {
    const { app, close } = await start({ imports: [DatabaseModule] });
    const options = { kind: Exchanges, provide: 'market', value: binance('k1'), imports: [DatabaseModule] };
    await load(app, KindModule.register(options), 'market');
    expect(log.splice(0)).toEqual(['database up', 'set up k1']);
    await close();
    expect(log).toEqual(['dispose k1', 'database down']);
  });

  it('forRoot warns that it comes too late, and is silent in a module that the application starts with', async () => {
    const warn = jest.spyOn(Logger.prototype, 'warn').mockImplementation(() => {});
    try {
      await start({ imports: [{ module: class Inner {}, imports: [KindModule.forRoot()] }] });
      expect(warn).not.toHaveBeenCalled();
      const { app } = await start({});
      await load(app, KindModule.forRoot(), KindPipe);
      expect(warn.mock.calls).toEqual([
        [expect.stringMatching(/forRoot\(\) is in a lazily loaded module.*root module/)],
      ]);
    } finally {
      warn.mockRestore();
    }
  });

  describe('a resolver', () => {
    it('stops its concretes at shutdown', async () => {
      const app = await NestFactory.createApplicationContext(
        { module: class App {}, imports: [DatabaseModule] },
        { logger: false },
      );
      const resolver: KindResolver = await load(app, resolverModule(), KindResolver);
      await resolver.resolve(Exchanges, Exchanges.decode(binance('k1')));
      await app.close();
      expect(log).toEqual(['database up', ...life, 'database down']);
    });

    it('stops its concretes with their request, where the application started with a resolver', async () => {
      @Controller()
      class Routes {
        @Get() async get() {
          const resolver: KindResolver = await load(app, resolverModule(), KindResolver);
          await resolver.resolve(Exchanges, Exchanges.decode(binance('k1')));
        }
      }
      const { app, http } = await start({ imports: [DatabaseModule, KindModule.forResolver()], controllers: [Routes] });
      await http.get('/').expect(200);
      while (!log.includes('dispose k1')) await tick();
      expect(log).toEqual(['database up', ...life]);
    });

    it('hears of the requests after the one that loads it, where the application started without a resolver', async () => {
      let resolver: KindResolver | undefined;
      @Controller()
      class Routes {
        @Post() async post(@Body('key') key: string) {
          resolver ??= await load(app, resolverModule(), KindResolver);
          await resolver!.resolve(Exchanges, Exchanges.decode(binance(key)));
        }
      }
      const { app, http, close } = await start({ imports: [DatabaseModule], controllers: [Routes] });
      for (const key of ['k1', 'k2']) await http.post('/').send({ key }).expect(201);
      while (!log.includes('dispose k2')) await tick();
      expect(log).not.toContain('dispose k1');
      await close();
      expect(log).toContain('dispose k1');
    });
  });
}
