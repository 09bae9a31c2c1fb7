import { Controller, type INestMicroservice } from '@nestjs/common';
import {
  type ClientProxy,
  ClientProxyFactory,
  MessagePattern,
  Payload,
  RpcException,
  Transport,
} from '@nestjs/microservices';
import { Test } from '@nestjs/testing';
import { firstValueFrom } from 'rxjs';
import { Kind, seal, Variant } from 'sealed-kinds';
import { KindBody, KindModule, KindResolver } from 'sealed-kinds/nest';
import { freePort, Order, Orders, seen } from './support';

let disposed: () => void;

class Connection {
  dispose() {
    disposed();
  }
}
@Kind()
abstract class Store {}
@Variant(Store, { concrete: Connection })
class Remote extends Store {}
const Stores = seal(Store, { remote: Remote });

@Controller()
class Messages {
  constructor(private readonly resolver: KindResolver) {}
  @MessagePattern('payload') payload(@Payload() order: Order) {
    return seen(order);
  }
  @MessagePattern('echo') echo(@KindBody(Orders, { as: 'array' }) orders: Order[]) {
    return orders;
  }
  @MessagePattern('own') own(
    @KindBody(Orders, { exceptionFactory: (errors) => new RpcException({ errors }) }) _order: Order,
  ) {}
  @MessagePattern('refund') refund(@Payload() order: Order) {
    return Orders.send(order, 'refund');
  }
  @MessagePattern('connect') async connect(@Payload() store: Store) {
    return seen((await this.resolver.resolve(Stores, store)) as object);
  }
}

let service: INestMicroservice;
let client: ClientProxy;
const send = (pattern: string, data: unknown) => firstValueFrom(client.send(pattern, data));

beforeAll(async () => {
  const imports = [KindModule.forRoot(), KindModule.forResolver()];
  const module = await Test.createTestingModule({ imports, controllers: [Messages] }).compile();
  const host = '127.0.0.1';
  const port = await freePort();
  service = module.createNestMicroservice({ transport: Transport.TCP, options: { host, port }, logger: false });
  await service.listen();
  client = ClientProxyFactory.create({ transport: Transport.TCP, options: { host, port } });
});

afterAll(async () => {
  await client.close();
  await service.close();
});

it('a payload arrives as its variant, and a reply goes out encoded', async () => {
  const paid = { type: 'paid', cents: 5 };
  expect(await send('payload', paid)).toEqual({ class: 'Paid', ...paid });
  expect(await send('echo', [{ ...paid, card: '4242' }])).toEqual([paid]);
});

it('a bad payload goes to the exceptionFactory', async () => {
  await expect(send('own', { type: 'paid', cents: 0 })).rejects.toMatchObject({ errors: [{ property: 'cents' }] });
});

it('without one, the caller gets the issues', async () => {
  await expect(send('payload', { type: 'paid', cents: 0 })).rejects.toMatchObject({
    statusCode: 400,
    issues: [{ path: ['cents'] }],
  });
});

it('a refused event reaches the caller with the allowed ones', async () => {
  await expect(send('refund', { type: 'draft' })).rejects.toMatchObject({ statusCode: 409, allowed: ['pay', 'edit'] });
});

it('a concrete is disposed of once its message is handled', async () => {
  const disposal = new Promise<void>((resolve) => (disposed = resolve));
  expect(await send('connect', { type: 'remote' })).toEqual({ class: 'Connection' });
  await disposal;
});
