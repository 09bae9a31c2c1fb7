import { once } from 'node:events';
import {
  type ArgumentsHost,
  Catch,
  ConflictException,
  Controller,
  Get,
  type HttpException,
  SerializeOptions,
  UseFilters,
  UseGuards,
} from '@nestjs/common';
// Nest 11 loses its gateways to an import cycle where @nestjs/microservices is loaded before this.
import '@nestjs/core';
import { ClientProxyFactory, MessagePattern, RpcException, Transport } from '@nestjs/microservices';
import { WsAdapter } from '@nestjs/platform-ws';
import { Test } from '@nestjs/testing';
import { SubscribeMessage, WebSocketGateway, WsException } from '@nestjs/websockets';
import { Exclude, Expose } from 'class-transformer';
import { firstValueFrom, throwError } from 'rxjs';
import { Kind, seal, Variant } from 'sealed-kinds';
import { KindModule } from 'sealed-kinds/nest';
import WebSocket from 'ws';
import { freePort, start } from './support';

@Kind()
abstract class Payment {}
@Variant(Payment)
class Card extends Payment {
  cents = 1;
  @Exclude() number = '4242';
  @Expose({ groups: ['staff'] }) note = 'risky';
}
seal(Payment, { card: Card });

const forAll = { type: 'card', cents: 1 };
const forStaff = { ...forAll, note: 'risky' };
const ForStaff = SerializeOptions({ groups: ['staff'] });
const Refusing = (error: Error) => UseGuards({ canActivate: () => Promise.reject(error) });

/** Each handler throws the same object, so each is asked both before and after the one for staff. */
async function expectEachItsOwn(ask: (name: string) => Promise<unknown>, names: string[]) {
  for (const name of names) {
    expect([name, await ask(name)]).toEqual([name, forAll]);
    expect(await ask('staff')).toEqual(forStaff);
    expect([name, await ask(name)]).toEqual([name, forAll]);
  }
}

describe("a variant in an exception has only the route's fields", () => {
  it('over HTTP', async () => {
    const error = new ConflictException(new Card());
    @Catch()
    class Spreading {
      catch(caught: HttpException, host: ArgumentsHost) {
        host
          .switchToHttp()
          .getResponse()
          .status(409)
          .send({ ...(caught.getResponse() as object) });
      }
    }
    @Controller()
    class Routes {
      @Get('guard') @Refusing(error) guard() {}
      @Get('filter') @Refusing(error) @UseFilters(Spreading) filter() {}
      @Get('handler') handler() {
        throw error;
      }
      @Get('staff') @ForStaff staff() {
        throw error;
      }
    }
    const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] });
    await expectEachItsOwn(
      async (name) => (await http.get(`/${name}`).expect(409)).body,
      ['guard', 'filter', 'handler'],
    );
  });

  it('in a microservice', async () => {
    const error = new RpcException({ held: new Card() });
    @Catch()
    class Wrapping {
      catch(caught: RpcException) {
        return throwError(() => ({ held: { ...(caught.getError() as any).held } }));
      }
    }
    @Controller()
    class Messages {
      @MessagePattern('guard') @Refusing(error) guard() {}
      @MessagePattern('filter') @Refusing(error) @UseFilters(Wrapping) filter() {}
      @MessagePattern('handler') handler() {
        throw error;
      }
      @MessagePattern('staff') @ForStaff staff() {
        throw error;
      }
    }
    const module = await Test.createTestingModule({
      imports: [KindModule.forRoot()],
      controllers: [Messages],
    }).compile();
    const [transport, host] = [Transport.TCP as const, '127.0.0.1'];
    const port = await freePort();
    const service = module.createNestMicroservice({ transport, options: { host, port }, logger: false });
    await service.listen();
    const client = ClientProxyFactory.create({ transport, options: { host, port } });
    try {
      const ask = (name: string) => firstValueFrom(client.send(name, {})).catch(({ held }) => held);
      await expectEachItsOwn(ask, ['guard', 'filter', 'handler']);
    } finally {
      await client.close();
      await service.close();
    }
  });

  it('in a gateway', async () => {
    const error = new WsException({ held: new Card() });
    @Catch()
    class Answering {
      catch(caught: WsException, host: ArgumentsHost) {
        host.switchToWs().getClient().send(JSON.stringify(caught.getError()));
      }
    }
    @WebSocketGateway()
    @UseFilters(Answering)
    class Gateway {
      @SubscribeMessage('guard') @Refusing(error) guard() {}
      @SubscribeMessage('handler') handler() {
        throw error;
      }
      @SubscribeMessage('staff') @ForStaff staff() {
        throw error;
      }
    }
    const { app } = await start({ imports: [KindModule.forRoot()], providers: [Gateway] }, (app) =>
      app.useWebSocketAdapter(new WsAdapter(app)),
    );
    const socket = new WebSocket((await app.getUrl()).replace('http', 'ws'));
    await once(socket, 'open');
    const ask = async (event: string) => {
      socket.send(JSON.stringify({ event, data: {} }));
      return JSON.parse(String((await once(socket, 'message'))[0])).held;
    };
    await expectEachItsOwn(ask, ['guard', 'handler']).finally(() => socket.close());
  });
});
