import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** Stands between a replica and a service, so that a test can cut that replica off and leave the service alone. */
export class Relay {
  private readonly sockets = new Set<Socket>();
  private readonly target: URL;
  private isCut = false;
  private readonly server = createServer((incoming) => {
    if (this.isCut) return void incoming.destroy();
    const outgoing = connect(Number(this.target.port || this.defaultPort), this.target.hostname);
    this.forward(incoming, outgoing);
    this.forward(outgoing, incoming);
  });

  constructor(
    url: string,
    private readonly defaultPort: number,
  ) {
    this.target = new URL(url);
  }

  /** Returns the URL to use in place of the service's. */
  async open(): Promise<string> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const { port } = this.server.address() as AddressInfo;
    return Object.assign(new URL(this.target), { host: `127.0.0.1:${port}` }).href;
  }

  cut(): void {
    this.isCut = true;
    for (const socket of this.sockets) socket.destroy();
  }

  /** Passes nothing more on the open connections and closes none, as a network that loses every packet. */
  freeze(): void {
    for (const socket of this.sockets) socket.unpipe().pause();
  }

  mend(): void {
    this.isCut = false;
  }

  close(): void {
    this.cut();
    this.server.close();
  }

  private forward(from: Socket, to: Socket): void {
    this.sockets.add(from);
    from.on('error', () => to.destroy()).on('close', () => to.destroy());
    from.pipe(to);
  }
}
