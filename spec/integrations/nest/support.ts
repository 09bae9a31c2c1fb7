import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import type { INestApplication, ModuleMetadata } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { Exclude, Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, IsPositive, IsString, ValidateNested } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import request from 'supertest';

const run = globalThis as { NEST_MAJOR?: number; NEST_PLATFORM?: Platform; PEERS?: string };

export type Platform = 'express' | 'fastify';

/** The version of Nest that this run is meant to be on. The runs in spec/peers set it. */
export const nestMajor: number = run.NEST_MAJOR ?? 12;

/** Whether this run is on the oldest version in each peer's range. */
export const isOldestRun = run.PEERS === 'oldest';

/** The platform that `start` uses in this run. One of the runs in spec/peers sets it to Fastify. */
export const platform: Platform = run.NEST_PLATFORM ?? 'express';

const running: INestApplication[] = [];
afterEach(() => Promise.all(running.splice(0).map((app) => app.close())));

/** Starts an application on a loopback port, on this run's platform unless one is named. It is closed after the test. */
export async function start(metadata: ModuleMetadata, configure?: (app: INestApplication) => unknown, on = platform) {
  const module = await Test.createTestingModule(metadata).compile();
  const app = module.createNestApplication(adapterFor(on), { logger: false });
  running.push(app);
  await configure?.(app);
  await app.listen(0, '127.0.0.1');
  const close = () => running.splice(running.indexOf(app), 1)[0]!.close();
  return { app, close, http: request(app.getHttpServer()) };
}

/** A loopback port that is free now. Nest 10 takes the port 0 of a microservice to mean 3000. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

// Each platform is slow to load, so only the one in use is.
function adapterFor(on: Platform): AbstractHttpAdapter {
  return on === 'fastify'
    ? new (require('@nestjs/platform-fastify').FastifyAdapter)()
    : new (require('@nestjs/platform-express').ExpressAdapter)();
}

export class Line {
  @IsPositive() quantity!: number;
}

@Kind({ description: 'A purchase' })
export abstract class Order {
  abstract readonly type: string;
}

@Variant(Order, { transitions: () => ({ pay: Paid, edit: Draft }) })
export class Draft extends Order {
  readonly type = 'draft';
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
  pay(): Paid {
    return Object.assign(new Paid(), { cents: 1 });
  }
  edit(): Draft {
    return this;
  }
}

@Variant(Order, { transitions: () => ({ refund: Draft }) })
export class Paid extends Order {
  readonly type = 'paid';
  @IsInt() @IsPositive() cents!: number;
  @IsOptional() @IsBoolean() gift?: boolean;
  @IsOptional() @IsString() @Exclude({ toPlainOnly: true }) card?: string;
  refund(): Draft {
    return new Draft();
  }
}

export const Orders = seal(Order, { draft: Draft, paid: Paid });

export class Cart {
  @IsString() owner!: string;
  @OneOf(() => Orders, { as: 'array' }) orders!: Order[];
}

/** What a handler was given: its class and its fields. */
export function seen(value: object): unknown {
  return Array.isArray(value) ? value.map(seen) : { class: value.constructor.name, ...value };
}
