import { Exclude, Type } from 'class-transformer';
import { EncodeError, MatchError } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { defineShapes, kindOf } from './support';

class Secret {
  @Exclude() token = 't';
  name = 'n';
}
class Holder {
  @Type(() => Secret) secret?: Secret;
  @Type(() => Secret) secrets?: Secret[];
}

describe('encode', () => {
  const { Things, make } = kindOf(Holder);
  const { Shape, Shapes, Circle, Blank, circle, group } = defineShapes({ layout: { content: 'c' } });

  it('writes the tag of a variant without a tag field, and of one in any undeclared place', () => {
    const blank = { type: 'blank', c: {} };
    const value = make({ a: [{ b: new Blank() }], m: new Map([[1, new Set([new Blank()])]]) });
    expect(Things.encode(value)).toStrictEqual({ type: 'it', a: [{ b: blank }], m: { 1: [blank] } });
  });

  it('writes whatever fields each value has', () => {
    const values = [
      { a: 1 },
      { b: null, a: 'x' },
      {},
      { a: undefined, f: () => 1, list: [undefined], url: new URL('https://example.com') },
    ];
    expect(values.map(make).map(Things.encode)).toStrictEqual([
      { type: 'it', a: 1 },
      { type: 'it', b: null, a: 'x' },
      { type: 'it' },
      { type: 'it', list: [null], url: 'https://example.com/' },
    ]);
  });

  it("hides excluded fields of a look-alike, a subclass and a variant's subclass", () => {
    class Deeper extends Secret {
      @Exclude() pin = 1;
    }
    class Ring extends Circle {
      @Exclude() hole = 1;
    }
    const value = make({ secret: { token: 't', name: 'n' }, secrets: [new Secret(), new Deeper(), null] });
    expect(Things.encode(value)).toEqual({
      type: 'it',
      secret: { name: 'n' },
      secrets: [{ name: 'n' }, { name: 'n' }, null],
    });
    expect(Shapes.encode(new Ring())).toEqual({ type: 'circle', c: {} });
  });

  it('refuses a plain object and an undeclared subclass', () => {
    class Stray extends Shape {
      readonly type = 'stray';
    }
    for (const value of [{ type: 'blank' }, new Stray()]) {
      expect(thrownBy(() => Shapes.encode(value))).toBeInstanceOf(MatchError);
      expect(thrownBy(() => Shapes.toStored(value))).toBeInstanceOf(MatchError);
      expect(thrownBy(() => Shapes.encode(group([circle(1), value])))).toMatchObject({
        code: 'ENCODE_NOT_A_VARIANT',
        message: expect.stringContaining('Group (a variant of Shape) cannot be encoded: members[1] '),
      });
    }
    expect(thrownBy(() => Things.encode(make({ stray: new Stray() }))).code).toBe('VALUE_UNDECLARED_VARIANT');
  });

  it('tells a cycle from an object that occurs twice', () => {
    const shared = circle(1);
    let deep = group([shared]);
    for (let level = 0; level < 100; level++) deep = group([shared, deep, shared]);
    expect(JSON.stringify(Shapes.encode(deep)).match(/circle/g)).toHaveLength(201);
    const loop = group([]);
    loop.members.push(group([shared], { layers: new Map([['a', loop]]) }));
    for (const write of [Shapes.encode, Shapes.toStored]) expect(thrownBy(() => write(loop)).code).toBe('ENCODE_CYCLE');
  });

  it('gives an EncodeError for what JSON cannot hold', () => {
    let deep: object = {};
    for (let level = 0; level < 100_000; level++) deep = { deep };
    const errors = [
      deep,
      new Date(NaN),
      new Map([[{}, 1]]),
      new Map<unknown, 1>([
        [1, 1],
        ['1', 1],
      ]),
    ].map((held) => thrownBy(() => Things.encode(make({ held }))));
    expect(errors.every((error) => error instanceof EncodeError)).toBe(true);
    expect(errors.map(({ code }) => code)).toEqual([
      'ENCODE_TOO_DEEP',
      'ENCODE_INVALID_DATE',
      'ENCODE_MAP_KEY',
      'ENCODE_MAP_KEY',
    ]);
  });
});
