import { Expose, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Kind, type KindOptions, seal, Variant } from 'sealed-kinds';
import { expectAgreement } from './support';

/** Every object that takes one choice for each key. `undefined` leaves the key out. */
function combinations(choices: Record<string, unknown[]>): object[] {
  return Object.entries(choices).reduce<object[]>(
    (objects, [key, values]) =>
      objects.flatMap((object) => values.map((value) => (value === undefined ? object : { ...object, [key]: value }))),
    [{}],
  );
}

describe.each(['strip', 'reject'] as const)('with unknown keys under %s, schemas and decode agree', (unknownKeys) => {
  function tagged(options: KindOptions, tags: (object | 'fallback')[]) {
    @Kind({ unknownKeys, ...options })
    abstract class Thing {}
    const variants = tags.map((taggedBy, at) => {
      class Each extends Thing {
        @IsOptional() @IsInt() n?: number;
      }
      Variant(Thing, (taggedBy === 'fallback' ? { fallback: true } : { taggedBy }) as never)(Each);
      return [`v${at}`, Each];
    });
    return seal(Thing, Object.fromEntries(variants));
  }

  it.each([[[]], [['fallback']]])('on numbers, booleans and two keys as tags, beside %j', (more) => {
    const Things = tagged({}, [{ v: 1, kind: 'a' }, { v: 1, kind: 'b' }, { v: true }, ...more]);
    expectAgreement(
      Things,
      combinations({ v: [undefined, 1, 2, '1', true], kind: [undefined, 'a', 'c'], n: [undefined, 1, 'x'] }),
    );
  });

  it('on an absent key', () => {
    const Things = tagged({}, [{ subtype: undefined }, { subtype: 'join' }]);
    expectAgreement(Things, combinations({ subtype: [undefined, null, 'join', 'leave'], n: [1, 'x'] }));
  });

  it('on a tag beside the content', () => {
    const Things = tagged({ layout: { content: 'd' } }, [{ op: 0 }, { op: 1 }, 'fallback']);
    expectAgreement(
      Things,
      combinations({ op: [undefined, 0, 7, 'x'], d: [undefined, { n: 1 }, { n: 'x' }], s: [undefined, 1] }),
    );
  });

  it('on a nested key, also inside a field', () => {
    class Meta {
      @IsInt() took!: number;
    }
    @Kind({ unknownKeys })
    abstract class Reply {}
    @Variant(Reply, { taggedBy: { meta: { status: 'ok' } } })
    class Done extends Reply {
      @ValidateNested() @Type(() => Meta) meta!: Meta;
    }
    @Variant(Reply, { taggedBy: { meta: { status: 'failed' } } })
    class Failed extends Reply {}
    const metas = combinations({
      status: [undefined, 'ok', 'failed', 'new'],
      took: [undefined, 1],
      more: [undefined, 1],
    });
    expectAgreement(
      seal(Reply, { done: Done, failed: Failed }),
      combinations({ meta: [undefined, null, 'ok', ...metas] }),
    );
  });

  it.each(['external', 'untagged', { content: 'data' }] as const)('on bare payloads in the layout %j', (layout) => {
    @Kind({ unknownKeys, layout })
    abstract class Cell {}
    @Variant(Cell, { payload: String, bare: true })
    class Text extends Cell {
      value!: string;
    }
    @Variant(Cell, { payload: Number, as: 'array', bare: true })
    class Numbers extends Cell {
      value!: number[];
    }
    @Variant(Cell, { bare: true })
    class Empty extends Cell {}
    const contents = [null, 'hi', 1, [1], ['a'], { value: 'hi' }];
    const inputs = ['text', 'numbers', 'empty'].flatMap((type) => [
      type,
      { type },
      ...contents.flatMap((data) => [{ type, data }, { [type]: data }]),
    ]);
    expectAgreement(seal(Cell, { text: Text, numbers: Numbers, empty: Empty }), [...contents, ...inputs]);
  });

  it('on the keys that naming and @Expose give, in nested classes and on the tag', () => {
    class Address {
      @IsString() zipCode!: string;
    }
    @Kind({ unknownKeys, naming: 'snake_case' })
    abstract class Event {}
    @Variant(Event)
    class Moved extends Event {
      @ValidateNested() @Type(() => Address) newAddress!: Address;
      @IsOptional() @IsInt() @Expose({ name: 'FLOOR' }) floorNumber?: number;
      readonly needsApproval = true;
    }
    const inputs = combinations({
      event_type: [undefined, 'moved'],
      new_address: [undefined, { zip_code: 'a' }, { zipCode: 'a' }],
      FLOOR: [undefined, 1, 'x'],
      needs_approval: [undefined, true],
    });
    expectAgreement(seal(Event, { moved: Moved }, { discriminator: 'eventType' }), inputs);
  });
});

it('gives OpenAPI a discriminator only where one key with a string tells the variants apart', () => {
  const discriminatorOf = (...tags: Record<string, string | number>[]) => {
    @Kind()
    abstract class Thing {}
    const variants = tags.map((taggedBy, at) => {
      class Each extends Thing {}
      Variant(Thing, { taggedBy })(Each);
      return [`v${at}`, Each];
    });
    const { components }: any = seal(Thing, Object.fromEntries(variants)).jsonSchema({ target: 'openapi-3.0' });
    return components.schemas.Thing.discriminator;
  };
  expect(discriminatorOf({ object: 'charge' }, { object: 'refund' })).toEqual({
    propertyName: 'object',
    mapping: { charge: '#/components/schemas/Each', refund: '#/components/schemas/Each2' },
  });
  expect(discriminatorOf({ type: 1 }, { type: 2 })).toBeUndefined();
  expect(discriminatorOf({ a: 'x', b: 'x' }, { a: 'y', b: 'x' })).toBeUndefined();
});
