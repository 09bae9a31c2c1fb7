import { IsOptional, IsString } from 'class-validator';
import { Kind, type KindOptions, OneOf, seal, Variant } from 'sealed-kinds';
import { discord, envelopes, firestore, gateway, jsonRpc, kubernetes, slack, stripe } from '../formats/apis';
import { defineShapes, kindOf } from '../support';
import { patchFaults } from './support';

/** Decodes, patches and encodes. */
const patched = (handle: any, json: unknown, patch: unknown): unknown =>
  handle.encode(handle.patch(handle.decode(json), patch));

describe.each<[KindOptions['layout'], (tag: string, fields: object) => object, string]>([
  ['internal', (type, fields) => ({ type, ...fields }), ''],
  [{ content: 'data' }, (type, data) => ({ type, data }), 'data.'],
  ['external', (type, fields) => ({ [type]: fields }), 'circle.'],
  ['untagged', (_, fields) => fields, ''],
])('patch in the layout %j', (layout, wire, prefix) => {
  const { Shapes, Label, circle, group } = defineShapes({ layout, unknownKeys: 'reject' });

  it('merges under the same tag or an alias of it', () => {
    const value = Object.assign(new Label('a'), { secret: 'kept' });
    expect(Shapes.patch(value, wire('label', { text: 'b' }))).toMatchObject({ text: 'b', secret: 'kept' });
    expect(Shapes.patch(circle(1), wire('round', { stroke: { colour: null } }))).toMatchObject({
      radius: 1,
      stroke: { width: 1 },
    });
    expect(Shapes.patch(circle(1), {})).toStrictEqual(circle(1));
  });

  it('gives issues the paths of the patch', () => {
    expect(patchFaults(Shapes, circle(1), wire('circle', { radius: -1 }))).toEqual([`${prefix}radius:min`]);
  });

  it('takes another tag as a whole new value, in a field too', () => {
    const label = wire('label', { text: 'b', radius: null });
    expect(Shapes.patch(circle(1), label)).toStrictEqual(new Label('b'));
    const value = group([circle(1)], { mask: circle(2), named: { a: circle(3) } });
    const next = Shapes.patch(value, wire('group', { mask: label, named: { a: wire('circle', { radius: 4 }) } }));
    expect(next).toStrictEqual(group([circle(1)], { mask: new Label('b'), named: { a: circle(4) } }));
  });
});

describe('a change of tag', () => {
  it('carries no field over, and needs a tag that exists', () => {
    const { Components } = discord();
    const button = Components.decode({ type: 2, style: 1, custom_id: 'ok' });
    const patches = [{ type: 4 }, { type: 9 }, { type: null }];
    expect(patches.flatMap((patch) => patchFaults(Components, button, patch))).toEqual([
      'custom_id:isString',
      'type:unknownTag',
      'type:missingTag',
    ]);
  });

  it.each<[KindOptions['layout'], unknown, string]>([
    ['internal', { type: 'closed', by: 'me' }, 'type'],
    [{ content: 'c' }, { type: 'closed', c: { by: 'me' } }, 'type'],
    ['external', { open: null, closed: { by: 'me' } }, ''],
    ['untagged', { title: null, by: 'me' }, ''],
  ])('is refused in a kind with transitions, also inside another value (%j)', (layout, patch, key) => {
    @Kind({ layout })
    abstract class Ticket {}
    @Variant(Ticket, { transitions: () => ({ close: Closed }) })
    class Open extends Ticket {
      @IsString() title = 'a';
      close(): Closed {
        return new Closed();
      }
    }
    @Variant(Ticket)
    class Closed extends Ticket {
      @IsString() by!: string;
    }
    const Tickets = seal(Ticket, { open: Open, closed: Closed });
    class Board {
      @OneOf(() => Tickets) ticket: Ticket = new Open();
      @IsOptional() @IsString() name?: string;
    }
    const { Things, make } = kindOf(Board);
    expect(patchFaults(Tickets, new Open(), patch, { unknownKeys: 'reject' })).toEqual([`${key}:stateChange`]);
    expect(patchFaults(Things, make(), { ticket: patch }, { unknownKeys: 'reject' })).toEqual([
      `ticket${key && `.${key}`}:stateChange`,
    ]);
    expect(Tickets.patch(new Open(), {})).toBeInstanceOf(Open);
  });
});

describe("patch in other people's formats", () => {
  it('follows naming', () => {
    const button = { type: 2, style: 1, custom_id: 'ok', emoji: { name: 'x' } };
    const patch = { type: 2, custom_id: 'no', emoji: { is_animated: true } };
    expect(patched(discord().Components, button, patch)).toEqual({
      ...button,
      ...patch,
      emoji: { name: 'x', is_animated: true },
    });
  });

  it('keeps the keys of a tag that it does not name', () => {
    const { Manifests } = kubernetes({ unknownKeys: 'reject' });
    const web = { apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name: 'web', labels: { a: '1', b: '2' } } };
    expect(patched(Manifests, web, { metadata: { labels: { a: null } } })).toEqual({
      ...web,
      metadata: { name: 'web', labels: { b: '2' } },
    });
    const patch = { kind: 'StatefulSet', metadata: { name: 'db' } };
    expect(patched(Manifests, web, patch)).toEqual({ apiVersion: 'apps/v1', ...patch });
  });

  it('changes the kept keys of a fallback', () => {
    const custom = { apiVersion: 'x/v1', kind: 'Cert', metadata: { name: 'a' }, type: 't', spec: { days: 1, old: 1 } };
    const patch = { kind: 'Cert', type: 'u', spec: { days: 2, old: null } };
    expect(patched(kubernetes().Manifests, custom, patch)).toEqual({ ...custom, type: 'u', spec: { days: 2 } });
    const { Frames } = gateway();
    expect(patched(Frames, { op: 7, s: 1, x: 1, d: { a: 1 } }, { s: 2, x: null, d: { b: 2 } })).toEqual({
      op: 7,
      s: 2,
      d: { a: 1, b: 2 },
    });
    expect(patched(Frames, { op: 9, d: false }, { d: true })).toEqual({ op: 9, d: true });
  });

  it('takes null as the way to an absent key, and to a tag that is null', () => {
    const bot = { type: 'message', subtype: 'bot_message', text: 'a', bot_id: 'B' };
    const { Events } = slack({ unknownKeys: 'reject' });
    expect(patched(Events, bot, { type: 'message', text: 'b' })).toEqual({ ...bot, text: 'b' });
    expect(patched(Events, bot, { subtype: null, bot_id: null, text: 'b' })).toEqual({ type: 'message', text: 'b' });
    const hello = { op: 10, t: null, d: { heartbeat_interval: 1 } };
    expect(patched(gateway().Frames, { op: 1, d: 5 }, hello)).toEqual(hello);
  });

  it('merges beside a nested tag', () => {
    const { Envelopes } = envelopes({ unknownKeys: 'reject' });
    const failed = { meta: { ok: false, requestId: 'a' } };
    expect(patched(Envelopes, failed, { meta: { ok: false, requestId: 'b' } })).toEqual({
      meta: { ok: false, requestId: 'b' },
    });
    expect(patched(Envelopes, failed, { meta: { ok: true }, total: 1 })).toEqual({ meta: { ok: true }, total: 1 });
  });

  it('merges into a bare payload, or replaces it', () => {
    const { Values } = firestore();
    const point = { geoPointValue: { latitude: 1, longitude: 2 } };
    expect(patched(Values, point, { geoPointValue: { latitude: 3 } })).toEqual({
      geoPointValue: { latitude: 3, longitude: 2 },
    });
    expect(patched(Values, point, { geoPointValue: null, nullValue: null })).toEqual({ nullValue: null });
    expect(patchFaults(Values, Values.decode(point), { geoPointValue: { latitude: 'x' } })).toEqual([
      'geoPointValue.latitude:isInt',
    ]);
    const { Resources } = stripe();
    const forms = ['cus_1', 'cus_2', { object: 'customer', id: 'cus_1' }].map((customer) => ({
      object: 'charge',
      customer,
    }));
    for (const from of forms)
      for (const to of forms) expect(patched(Resources, from, { customer: to.customer })).toEqual(to);
  });

  it('turns one untagged variant into another only by a whole value', () => {
    const { Replies } = jsonRpc();
    const success = { jsonrpc: '2.0', id: 1, result: 1 };
    const error = { code: 1, message: 'no' };
    expect(patched(Replies, success, { id: 1, result: null, error })).toEqual({ jsonrpc: '2.0', id: 1, error });
    expect(patched(Replies, { id: 1, error }, { error: { code: 2 } })).toMatchObject({
      error: { code: 2, message: 'no' },
    });
    const { Shapes, circle } = defineShapes({ layout: 'untagged' });
    expect(patchFaults(Shapes, circle(1), { radius: null })).toContain('radius:isInt');
  });
});
