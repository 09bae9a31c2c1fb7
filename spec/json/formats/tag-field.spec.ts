import { Expose } from 'class-transformer';
import { Allow, Equals, IsInt, IsString } from 'class-validator';
import { Kind, type KindOptions, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../../support/errors';
import { faults } from '../support';
import { expectRoundTrip, onBothEngines } from './support';

function defineEvents(options: KindOptions, leftName = 'event_type') {
  @Kind(options)
  abstract class Event {}
  @Variant(Event)
  class Joined extends Event {
    @Expose({ name: 'event_type' }) readonly eventType = 'joined';
  }
  @Variant(Event)
  class Left extends Event {
    @Expose({ name: leftName }) readonly eventType = 'left';
  }
  @Variant(Event, { fallback: true })
  class Other extends Event {}
  return { Events: seal(Event, { joined: Joined, left: Left, other: Other }, { discriminator: 'eventType' }), Left };
}

onBothEngines(() => {
  describe.each<[KindOptions['layout'], object]>([
    ['internal', {}],
    [{ content: 'data' }, { data: {} }],
  ])('a tag field that @Expose renames (%j)', (layout, content) => {
    it('has that key in JSON for every variant, and its own in storage', () => {
      const { Events } = defineEvents({ layout, unknownKeys: 'reject' });
      const left = expectRoundTrip(Events, { event_type: 'left', ...content });
      expectRoundTrip(Events, { event_type: 'kicked', ...content });
      expect(Events.toStored(left)).toEqual({ eventType: 'left' });
      expect(faults(Events.safeDecode(content))).toEqual(['event_type:missingTag']);
    });

    it('is still read under its own key', () => {
      const { Events, Left } = defineEvents({ layout, unknownKeys: 'reject' });
      expect(Events.decode({ eventType: 'left', ...content })).toBeInstanceOf(Left);
    });
  });
});

it.each<[string, KindOptions, string | undefined]>([
  ['two names', {}, 'kind'],
  ["the content's name", { layout: { content: 'event_type' } }, undefined],
])('refuses JSON, but not storage, where the tag field has %s', (_, options, name) => {
  const { Events, Left } = defineEvents(options, name);
  for (const use of [() => Events.decode({}), () => Events.encode(new Left())]) {
    expect(thrownBy(use).code).toBe('TAG_KEY_CONFLICT');
  }
  expect(Events.fromStored(Events.toStored(new Left()))).toBeInstanceOf(Left);
});

describe('a field named like the discriminator in an untagged kind', () => {
  function defineWidgets(options?: object): any {
    @Kind({ layout: 'untagged' })
    abstract class Widget {}
    @Variant(Widget)
    class Row extends Widget {
      @Equals(1) type!: number;
    }
    @Variant(Widget)
    class Button extends Widget {
      @IsInt() type!: number;
    }
    return seal(Widget, { row: Row, button: Button } as never, options);
  }

  it('is refused where its validators could never hold', () => {
    expect(thrownBy(defineWidgets)).toMatchObject({
      code: 'TAG_FIELD_VALIDATED',
      message: expect.stringMatching(/Row\.type[^]*discriminator[^]*Button\.type/),
    });
  });

  it('is an ordinary field once the tag has another key', () => {
    const Widgets = defineWidgets({ discriminator: 'tag' });
    expect(Widgets.tagOf(expectRoundTrip(Widgets, { type: 2 }))).toBe('button');
  });

  it('chooses the variant and goes out again where it is the tag and has validators', () => {
    @Kind({ layout: 'untagged' })
    abstract class Pet {}
    @Variant(Pet)
    class Cat extends Pet {
      @Equals('cat') readonly type = 'cat';
    }
    @Variant(Pet)
    class Dog extends Pet {
      @Equals('dog') readonly type = 'dog';
    }
    @Variant(Pet)
    class Fish extends Pet {
      @Allow() readonly type = 'fish';
      @IsInt() fins!: number;
    }
    const Pets = seal(Pet, { cat: Cat, dog: Dog, fish: Fish });
    expect(expectRoundTrip(Pets, { type: 'dog' })).toBeInstanceOf(Dog);
    expect(expectRoundTrip(Pets, { fins: 2 })).toBeInstanceOf(Fish);
    expect(faults(Pets.safeDecode({ type: 'cow' }))).toEqual([':noVariantFits', 'type:wrongVariant']);
  });
});

it('strips a content key named like a constant tag field, and refuses one that a field was waiting for', () => {
  @Kind({ layout: 'external' })
  abstract class Payment {}
  @Variant(Payment)
  class Cash extends Payment {
    @IsString() readonly type = 'cash';
  }
  @Variant(Payment)
  class Card extends Payment {
    @IsString() type!: string;
  }
  const Payments = seal(Payment, { cash: Cash, card: Card as never });
  const inputs = [{ cash: { type: 'coins' } }, { card: { type: 'visa' } }];
  expect(inputs.map(Payments.safeDecode).map(faults)).toEqual([[], ['card.type:wrongVariant']]);
});
