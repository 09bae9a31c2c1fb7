import { IsInt, IsOptional } from 'class-validator';
import { Kind, type KindOptions, seal, Variant } from 'sealed-kinds';
import { faults } from '../support';
import { onBothEngines } from './support';

onBothEngines(() => {
  describe('a fallback variant', () => {
    function defineEvents(options?: KindOptions) {
      @Kind(options)
      abstract class Event {
        readonly trusted = false;
        describe(): string {
          return 'an event';
        }
      }
      @Variant(Event)
      class Ping extends Event {
        readonly type = 'ping';
      }
      @Variant(Event, { fallback: true })
      class Other extends Event {
        readonly type = 'other';
        @IsOptional() @IsInt() id?: number;
      }
      return { Events: seal(Event, { ping: Ping, other: Other }), Other };
    }
    const { Events, Other } = defineEvents({ unknownKeys: 'reject' });

    it('takes an unknown tag and keeps its own in the tag field', () => {
      const event = Events.decode({ type: 'pong', extra: [1] });
      expect(event).toStrictEqual(Object.assign(new Other(), { extra: [1] }));
      expect([Events.tagOf(event), Events.rawTagOf(event)]).toEqual(['other', 'pong']);
    });

    it('takes neither a missing tag, nor one that is not a string, nor bad fields', () => {
      const inputs = [{}, { type: null }, { type: 'pong', id: 'a' }, { type: 'pong', trusted: true }];
      expect(inputs.map(Events.safeDecode).flatMap(faults)).toEqual([
        'type:missingTag',
        'type:invalidTag',
        'id:isInt',
        'trusted:undecoratedField',
      ]);
    });

    it.each<[KindOptions['layout'], string]>([
      ['internal', '{"type":"pong","trusted":false,"describe":1,"constructor":2,"__proto__":{"a":1}}'],
      [{ content: 'c' }, '{"type":"pong","c":{"trusted":false,"type":"inner","describe":1},"id":1}'],
      [{ content: 'c' }, '{"type":"pong","c":[1,2]}'],
      [{ content: 'c' }, '{"type":"pong"}'],
      ['external', '{"__proto__":{"trusted":false,"a":1}}'],
      ['external', '{"pong":null}'],
    ])('encodes back to its input, also after storage: %j %s', (layout, text) => {
      const { Events } = defineEvents({ layout });
      const event = Events.parse(text);
      expect(event.describe()).toBe('an event');
      for (const copy of [event, Events.fromStored(JSON.parse(JSON.stringify(Events.toStored(event))))]) {
        expect(new Map(Object.entries(Events.encode(copy)))).toEqual(new Map(Object.entries(JSON.parse(text))));
      }
    });
  });
});
