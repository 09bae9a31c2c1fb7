import { setImmediate as tick } from 'node:timers/promises';
import { Injectable, Module } from '@nestjs/common';
import { IsInt, IsOptional, MinLength } from 'class-validator';
import { type Class, contract, Kind, seal, SetUp, Variant, type VariantOptions } from 'sealed-kinds';

/** What has happened in this test, in order. */
export const log: string[] = [];
beforeEach(() => void log.splice(0));

@Injectable()
export class Database {
  onModuleInit() {
    log.push('database up');
  }
  onModuleDestroy() {
    log.push('database down');
  }
}

@Module({ providers: [Database], exports: [Database] })
export class DatabaseModule {}

export class BinanceConfig {
  @MinLength(2) apiKey!: string;
  @IsOptional() @IsInt() retries?: number;
}

@Injectable()
export class BinanceMarket {
  constructor(
    readonly config: BinanceConfig,
    readonly database: Database,
  ) {}
  onModuleInit() {
    log.push(`init ${this.config.apiKey}`);
  }
  @SetUp() async connect() {
    await tick();
    log.push(`set up ${this.config.apiKey}`);
  }
  onModuleDestroy() {
    log.push(`destroy ${this.config.apiKey}`);
  }
  dispose() {
    log.push(`dispose ${this.config.apiKey}`);
  }
}

export class PaperMarket {
  constructor() {
    log.push('paper built');
  }
}

/** Seals a kind whose `binance` variant has this concrete, beside a `paper` one. */
export function exchangesWith<T>(concrete: Class<T>, scope: VariantOptions<object>['scope'] = 'value') {
  @Kind()
  abstract class Exchange {
    declare readonly [contract]?: any;
  }
  @Variant(Exchange, { concrete, scope, ...(scope === 'singleton' ? {} : { config: BinanceConfig }) })
  class Binance extends Exchange {
    readonly config!: BinanceConfig;
  }
  @Variant(Exchange, { concrete: PaperMarket })
  class Paper extends Exchange {}
  return seal(Exchange, { binance: Binance, paper: Paper });
}

export const Exchanges = exchangesWith(BinanceMarket);

export const binance = (apiKey: string) => ({ type: 'binance', config: { apiKey } });
