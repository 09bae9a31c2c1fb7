import channels from 'node:diagnostics_channel';
import { Controller, Inject, Param, ParseIntPipe, Post } from '@nestjs/common';
import { SpanStatusCode, trace } from '@opentelemetry/api';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import request from 'supertest';
import { eventually } from '../../samples/pull-requests/eventually';
import { load } from './load';
import { Shop } from './shop';

const exporter = new InMemorySpanExporter();
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
provider.register();
const subscribe = jest.spyOn(channels, 'subscribe');
load('tracing');
jest.spyOn(console, 'log').mockImplementation(() => {});

@Controller()
class Routes {
  constructor(@Inject(load('store').OrderStore) private readonly orders: any) {}

  // The span is what the instrumentation of HTTP would open.
  @Post(':id/:event')
  send(@Param('id', ParseIntPipe) id: number, @Param('event') event: string): Promise<object> {
    const tracer = trace.getTracer('http');
    return tracer.startActiveSpan('request', (span) => this.orders.send(id, event, 500).finally(() => span.end()));
  }
}

const shop = new Shop(new PgBossJobs({ pollInterval: 100 }), { controllers: [Routes] });
const post = (path: string) => request(shop.app.getHttpServer()).post(path);
const spansOf = (name: string) => exporter.getFinishedSpans().filter((span) => span.name === name);
let id: number;

beforeEach(async () => {
  id = await shop.open();
  exporter.reset();
});
afterAll(() => {
  // Channels belong to the process, which goes on to other test files.
  for (const [name, listener] of subscribe.mock.calls) channels.unsubscribe(name, listener);
  return provider.shutdown();
});

it("makes a move's span a child of the request's, with tags and no fields", async () => {
  await post(`/${id}/pay`).expect(201);
  const [move] = spansOf('sealed-kinds:move');
  expect(move!.parentSpanContext!.spanId).toBe(spansOf('request')[0]!.spanContext().spanId);
  expect(move!.attributes).toEqual({ store: 'orders.state', rowId: `${id}`, event: 'pay', from: 'draft', to: 'paid' });
  expect(move!.status.code).toBe(SpanStatusCode.UNSET);
});

it('marks the span of a refused move as an error', async () => {
  await post(`/${id}/expire`).expect(201);
  await post(`/${id}/pay`).expect(409);
  expect(spansOf('sealed-kinds:move').map(({ status }) => status.code)).toEqual([
    SpanStatusCode.UNSET,
    SpanStatusCode.ERROR,
  ]);
});

it("gives an effect a span of its own, outside the request's trace", async () => {
  await post(`/${id}/remind`).expect(201);
  const effects = () => spansOf('sealed-kinds:job').filter(({ attributes }) => attributes.task === 'effect');
  await eventually(() => expect(effects()).toHaveLength(1));
  const moveId = (await shop.orders.moves(id)).at(-1).id;
  expect(effects()[0]!.attributes).toMatchObject({ handler: expect.stringContaining('Reminders'), moveId });
  expect(effects()[0]!.parentSpanContext).toBeUndefined();
});
