import { Type } from 'class-transformer';
import { IsString, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { Kind, type KindOptions, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../../support/errors';
import { faults, kindOf } from '../support';
import { discord, envelopes, gateway, jsonRpc, kubernetes, slack } from './apis';
import { expectRoundTrip, messages, onBothEngines } from './support';

/** Seals a kind with one variant for each set of options, under the tags `v0`, `v1` and so on. */
function kindWith(variants: object[], options?: KindOptions): any {
  @Kind(options)
  abstract class Thing {}
  const classes = variants.map((own, at) => {
    const variant = Object.defineProperty(class extends Thing {}, 'name', { value: `V${at}` });
    Variant(Thing, own)(variant);
    return [`v${at}`, variant];
  });
  return seal(Thing, Object.fromEntries(classes));
}

onBothEngines(() => {
  describe('a number as the tag', () => {
    const row = {
      type: 1,
      components: [{ type: 2, style: 1, custom_id: 'ok', emoji: { name: 'x', is_animated: true } }],
    };

    it('is read and written, while code and storage keep the tag from seal', () => {
      const { Components, Button } = discord({ unknownKeys: 'reject' });
      const value = expectRoundTrip(Components, row);
      expect(value.components[0]).toBeInstanceOf(Button);
      expect(Components.toStored(value)).toMatchObject({
        type: 'row',
        components: [{ type: 'button', customId: 'ok' }],
      });
    });

    it('replaces the tag from seal, and names the values allowed', () => {
      const { Components } = discord();
      const inputs = [{}, { type: 'button' }, { type: '2' }, { type: 3 }, { type: 1, components: [{ type: 4 }] }];
      expect(inputs.map(Components.safeDecode).flatMap(faults)).toEqual([
        'type:missingTag',
        'type:invalidTag',
        'type:invalidTag',
        'type:unknownTag',
        'components.0.custom_id:isString',
      ]);
      expect(messages(Components, { type: 3 })).toEqual(['type must be one of 1, 2, 4, but is 3']);
    });

    it('may come as text under coerce', () => {
      const { Components, TextInput } = discord();
      expect(Components.decode({ type: '4', custom_id: 'a' }, { coerce: true })).toBeInstanceOf(TextInput);
    });

    it('lets a field take one variant only', () => {
      const { Button } = discord();
      class Holder {
        @ValidateNested() @Type(() => Button) button!: object;
      }
      const { check } = kindOf(Holder);
      expect(check({ button: row.components[0] })).toEqual([]);
      expect(check({ button: row })).toEqual(['button.type:wrongVariant']);
    });

    it('takes a variant that is passed in as it is', () => {
      const { Components } = discord({ unknownKeys: 'reject' });
      const value = Components.decode(row);
      expect(Components.decode(value)).toStrictEqual(value);
    });
  });

  describe('an absent key as the tag', () => {
    it('goes with a present one, and with tags that have one key', () => {
      const { Events, Said, BotSaid, Reacted } = slack({ unknownKeys: 'reject' });
      expect(expectRoundTrip(Events, { type: 'message', text: 'a', thread_ts: '1.2' })).toBeInstanceOf(Said);
      const bot = expectRoundTrip(Events, { type: 'message', subtype: 'bot_message', text: 'a', bot_id: 'B1' });
      expect([bot, Events.decode(bot)]).toEqual([expect.any(BotSaid), expect.any(BotSaid)]);
      expect(Events.decode({ type: 'reaction', reaction: 'x' })).toBeInstanceOf(Reacted);
    });

    it('is not matched by null, and the issue lists every tag', () => {
      const { Events } = slack();
      expect(faults(Events.safeDecode({ type: 'message', subtype: null, text: 'a' }))).toEqual(['subtype:invalidTag']);
      expect(messages(Events, { type: 'message', subtype: 'me_message' })).toEqual([
        'subtype must be one of absent, "bot_message", but is "me_message". The tags of Event are ' +
          '{ type: "message", subtype: absent }, { type: "message", subtype: "bot_message" }, { type: "reaction_added" }',
      ]);
    });

    it('tells a JSON-RPC result from an error, and blames the right one', () => {
      const { Replies, Success, Failure } = jsonRpc();
      const error = { code: -32601, message: 'Method not found' };
      expect(expectRoundTrip(Replies, { jsonrpc: '2.0', id: 1, result: 19 })).toBeInstanceOf(Success);
      expect(expectRoundTrip(Replies, { jsonrpc: '2.0', id: 1, error })).toBeInstanceOf(Failure);
      expect(faults(Replies.safeDecode({ id: 1, result: 19, error: { message: '' } }))).toEqual(['error.code:isInt']);
    });
  });

  describe('two keys as the tag', () => {
    const metadata = { name: 'web' };

    it('fills the fields of the same names, and wins over them on the way out', () => {
      const { Manifests, statefulSet } = kubernetes({ unknownKeys: 'reject' });
      const value = expectRoundTrip(Manifests, { apiVersion: 'apps/v1', kind: 'StatefulSet', metadata });
      expect([value, value.kind]).toEqual([expect.any(statefulSet), 'StatefulSet']);
      expect(Manifests.encode(Manifests.with(value, { kind: 'Pod' }))).toMatchObject({ kind: 'StatefulSet' });
    });

    it('leaves the key of the tag field to the data', () => {
      const { Manifests } = kubernetes({ unknownKeys: 'keep' });
      expectRoundTrip(Manifests, { apiVersion: 'v1', kind: 'Service', metadata, type: 'ClusterIP' });
    });

    it('sends an unknown pair to the fallback, but not a missing key or another type', () => {
      const { Manifests, custom } = kubernetes();
      const value = expectRoundTrip(Manifests, {
        apiVersion: 'v1',
        kind: 'Deployment',
        metadata,
        type: 'x',
        spec: [1],
      });
      expect([value, Manifests.rawTagOf(value)]).toEqual([expect.any(custom), 'v1 Deployment']);
      const inputs = [{ apiVersion: 'v2' }, { apiVersion: 2, kind: 'Service' }];
      expect(inputs.map(Manifests.safeDecode).flatMap(faults)).toEqual(['kind:missingTag', 'apiVersion:invalidTag']);
    });

    it('stands beside the content in the adjacent layout', () => {
      const { Frames, Hello, Other } = gateway({ unknownKeys: 'reject' });
      expect(expectRoundTrip(Frames, { op: 10, t: null, d: { heartbeat_interval: 45 } })).toBeInstanceOf(Hello);
      expect(expectRoundTrip(Frames, { op: 1, d: 251 }).value).toBe(251);
      expect(expectRoundTrip(Frames, { op: 0, t: 'READY', s: 1, d: { user_id: 1, camelCase: 2 } })).toBeInstanceOf(
        Other,
      );
      expectRoundTrip(Frames, { op: 11 });
      const bad = { op: 0, t: 'TYPING_START', s: 1, d: {} };
      expect(faults(Frames.safeDecode(bad))).toEqual(['d.channel_id:isString', 's:whitelistValidation']);
    });
  });

  describe('a nested key as the tag', () => {
    it.each(['strip', 'reject', 'keep'] as const)('is no unknown key under %s', (unknownKeys) => {
      const { Envelopes, Done, Failed } = envelopes({ unknownKeys });
      expect(expectRoundTrip(Envelopes, { meta: { ok: true }, total: 2 })).toStrictEqual(
        Object.assign(new Done(), { total: 2 }),
      );
      expect(expectRoundTrip(Envelopes, { meta: { ok: false, requestId: 'r' } })).toBeInstanceOf(Failed);
    });

    it('leaves the keys beside it to the mode', () => {
      const { Envelopes } = envelopes();
      const input = Object.freeze({ meta: Object.freeze({ ok: true, took: 3 }), total: 2 });
      expect(Envelopes.encode(Envelopes.decode(input))).toEqual({ meta: { ok: true }, total: 2 });
      expect(Envelopes.encode(Envelopes.decode(input, { unknownKeys: 'keep' }))).toEqual(input);
      expect(faults(Envelopes.safeDecode(input, { unknownKeys: 'reject' }))).toEqual(['meta.took:whitelistValidation']);
    });

    it('is missing where no object leads to it', () => {
      const { Envelopes } = envelopes();
      const inputs = [{}, { meta: null }, { meta: 'ok' }, { meta: [] }];
      expect(inputs.map(Envelopes.safeDecode).flatMap(faults)).toEqual(Array(4).fill('meta.ok:missingTag'));
    });
  });

  it('reads each key of the tag once, however many variants there are', () => {
    const tags = Array.from({ length: 60 }, (_, at) => ({
      taggedBy: { group: at % 12, code: `c${Math.floor(at / 12)}` },
    }));
    const reads: PropertyKey[] = [];
    const input = new Proxy(
      { group: 11, code: 'c4' },
      { get: (data, key) => (reads.push(key), Reflect.get(data, key)) },
    );
    const Things = kindWith(tags);
    expect(Things.tagOf(Things.decode(input))).toBe('v59');
    expect(reads.filter((key) => typeof key === 'string')).toEqual(['group', 'code']);
  });

  it('takes any text as a key or a value', () => {
    const taggedBy = (value: string) =>
      JSON.parse(`{"__proto__":{"\\"]\\n":${JSON.stringify(value)}},"constructor":true}`);
    const Things = kindWith([{ taggedBy: taggedBy('"); throw 1; ("') }, { taggedBy: taggedBy('\u2028`${x}`') }]);
    for (const variant of Object.values<any>(Things.variants)) {
      expect(Things.parse(Things.stringify(new variant()))).toBeInstanceOf(variant);
    }
    expect(Things.safeDecode({}).ok).toBe(false);
  });

  it('chooses the one variant that fits, and seals no kind in which two could', () => {
    const values = [undefined, null, 1, 'x'];
    const mark = fc.constantFrom(...values);
    const tag = fc.record(
      { a: mark, b: fc.oneof(mark, fc.record({ c: mark })) },
      { requiredKeys: [], noNullPrototype: true },
    );
    const inputs = [...values, 2].flatMap((a) =>
      [...values, ...[...values, 2].map((c) => ({ c })), 2].map((b) => ({ a, b })),
    );
    const fits = (marks: any, input: any): boolean =>
      Object.keys(marks).every((key) =>
        marks[key]?.constructor === Object || (marks[key] && typeof marks[key] === 'object')
          ? fits(marks[key], input?.[key])
          : marks[key] === input?.[key],
      );
    const tags = fc.array(
      tag.filter((it) => Object.keys(it).length > 0),
      { minLength: 2, maxLength: 3 },
    );
    fc.assert(
      fc.property(tags, (all) => {
        const define = () => kindWith(all.map((taggedBy) => ({ taggedBy })));
        const fitting = inputs.map((input) => all.flatMap((marks, at) => (fits(marks, input) ? `v${at}` : [])));
        if (fitting.some((found) => found.length > 1)) return void expect(thrownBy(define).code).toBe('TAG_AMBIGUOUS');
        const Things = define();
        const chosen = inputs
          .map(Things.safeDecode)
          .map((result: any) => (result.ok ? [Things.tagOf(result.value)] : []));
        expect(chosen).toEqual(fitting);
      }),
      { seed: 16, numRuns: 80 },
    );
  });
});

describe('seal', () => {
  const cyclic: Record<string, object> = {};
  cyclic.self = cyclic;

  it.each<[string, object[], KindOptions['layout'], string]>([
    ['equal tags', [{ taggedBy: { n: 1 } }, { taggedBy: { n: 1 } }], 'internal', 'both V0, tagged by { n: 1 }, and V1'],
    ['a tag that is part of another', [{ taggedBy: { n: 1 } }, { taggedBy: { n: 1, m: 2 } }], 'internal', 'could fit'],
    ['a tag beside a plain one', [{}, { taggedBy: { n: 1 } }], { content: 'c' }, '{ type: "v0" }'],
    ["another variant's alias", [{ aliases: ['old'] }, { taggedBy: { type: 'old' } }], 'internal', 'could fit'],
    ['a tag that contains itself', [{ taggedBy: cyclic }, {}], 'internal', '`taggedBy` of @Variant on V0 must be'],
    ['taggedBy in the external layout', [{ taggedBy: { n: 1 } }], 'external', 'the tag is the only key'],
    ['a tag inside the content', [{ taggedBy: { c: { n: 1 } } }], { content: 'c' }, 'beside the content'],
    ['a bare variant in the internal layout', [{ payload: String, bare: true }], 'internal', 'no object to hold a tag'],
    ['a bare variant with a config', [{ config: class {}, bare: true }], 'external', 'no place for its `config`'],
  ])('refuses %s', (_, variants, layout, message) => {
    expect(thrownBy(() => kindWith(variants, { layout })).message).toContain(message);
  });
});

it('refuses data under the key of a tag field that has validators, and names the cure', () => {
  @Kind()
  abstract class Manifest {}
  @Variant(Manifest, { taggedBy: { kind: 'Secret' } })
  class Secret extends Manifest {
    @IsString() type!: string;
  }
  const input = { kind: 'Secret', type: 'Opaque' };
  expect(messages(seal(Manifest, { secret: Secret } as never), input)).toEqual([
    expect.stringContaining('`discriminator`'),
  ]);
});
