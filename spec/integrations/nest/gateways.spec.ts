import { once } from 'node:events';
import { WsAdapter } from '@nestjs/platform-ws';
import { SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { KindBody, KindModule } from 'sealed-kinds/nest';
import WebSocket from 'ws';
import { Order, Orders, start } from './support';

@WebSocketGateway()
class Gateway {
  @SubscribeMessage('echo') echo(@KindBody(Orders) order: Order) {
    return { event: order.constructor.name, data: order };
  }
}

it('decodes a message to a gateway, and encodes its reply', async () => {
  const { app } = await start({ imports: [KindModule.forRoot()], providers: [Gateway] }, (app) =>
    app.useWebSocketAdapter(new WsAdapter(app)),
  );
  const socket = new WebSocket((await app.getUrl()).replace('http', 'ws'));
  await once(socket, 'open');
  socket.send(JSON.stringify({ event: 'echo', data: { type: 'paid', cents: 5, card: '4242' } }));
  const [reply] = await once(socket, 'message');
  socket.close();
  expect(JSON.parse(String(reply))).toEqual({ event: 'Paid', data: { type: 'paid', cents: 5 } });
});
