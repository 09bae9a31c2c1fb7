import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsObject, IsString, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, type KindOptions, make, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { z } from 'zod';
import { patchFaults } from './support';

type Convert = (value: any) => unknown;
const input = (convert: Convert) => Transform(({ value }) => convert(value), { toClassOnly: true });
const output = (convert: Convert) => Transform(({ value }) => convert(value), { toPlainOnly: true });
const both = (convert: Convert) => Transform(({ value }) => convert(value));

/** A class whose one field, `v`, has these decorators. */
function holderWith(...decorators: PropertyDecorator[]) {
  class Holder {
    v: any;
  }
  for (const decorate of decorators) decorate(Holder.prototype, 'v');
  const Holders = codec(Holder);
  return {
    patched: (v: unknown, change: unknown) => Holders.patch(make(Holder, { v }), { v: change }).v,
    faults: (v: unknown, change: unknown) => patchFaults(Holders, make(Holder, { v }), { v: change }),
  };
}

const masks: [string, Convert][] = [
  ['replaces a member', (v) => ({ ...v, token: '***' })],
  ['leaves one out', ({ url }) => ({ url })],
  ['adds one', (v) => ({ ...v, hasToken: true })],
  ['writes in place', (v) => Object.assign(v, { token: '***' })],
  ['hides all', () => '***'],
];
const copy: Convert = (v) => ({ ...v });
const sealed: Convert = (v) => ({ ...v, token: `<${v.token}>` });

describe.each(masks)('a mask that %s', (_, mask) => {
  it.each<[string, () => PropertyDecorator[]]>([
    ['a transform', () => [input(copy), IsObject()]],
    ['no transform', () => [IsObject()]],
    ['a schema', () => [input(copy), Holds(() => z.record(z.string(), z.unknown()))]],
    ['a record', () => [input(copy), Holds(() => String, { as: 'record' })]],
  ])('stays out of a field with %s for input', (_, decorators) => {
    const { patched } = holderWith(output(mask), ...decorators());
    const before = { url: 'a', token: 't' };
    expect([patched(before, { url: 'b' }), before.token]).toStrictEqual([{ url: 'b', token: 't' }, 't']);
    expect(patched({ url: 'a' }, { url: 'b' })).toStrictEqual({ url: 'b' });
  });

  it('stays out of a map and a secret that a transform builds', () => {
    const maps = holderWith(
      output((v) => mask(Object.fromEntries(v))),
      input((v) => new Map(Object.entries(v))),
      Allow(),
    );
    expect([...maps.patched(new Map([['token', 't']]), { url: 'b' })].flat()).toEqual(['token', 't', 'url', 'b']);
    const secrets = holderWith(
      output(mask),
      input((v) => ({ ...v, token: new Secret(v.token) })),
      Allow(),
    );
    expect(secrets.patched({ url: 'a', token: new Secret('t') }, { url: 'b' }).token.reveal()).toBe('t');
  });

  it('has the patch refused where the kept part would be converted again', () => {
    const { patched, faults } = holderWith(output(mask), input(sealed), IsObject());
    expect(faults({ url: 'a', token: '<t>' }, { url: 'b' })).toEqual(['v.token:partialPatch']);
    expect(patched({ url: 'a', token: '<t>' }, { token: 'u' })).toEqual({ url: 'a', token: '<u>' });
  });
});

describe('a class that a transform builds', () => {
  class Login {
    @IsString() @Expose({ name: 'user_name' }) user!: string;
    @output(() => '***') @IsString() token!: string;
    @Exclude({ toPlainOnly: true }) @IsString() password!: string;
    @Exclude() salt = 'none';
    @Expose({ toPlainOnly: true }) get label(): string {
      return this.user;
    }
  }
  const login = (user: string): Login => make(Login, { user, token: 't', password: 'p', salt: 's' });
  const build: Convert = (v) => plainToInstance(Login, v);

  it.each([Allow, ValidateNested])('keeps its masked and hidden fields, under %p', (decorator) => {
    const before = login('a');
    expect(holderWith(input(build), decorator()).patched(before, { user_name: 'b' })).toStrictEqual(login('b'));
    expect(before).toStrictEqual(login('a'));
  });

  it('keeps them in a record', () => {
    const each: Convert = (v) =>
      Object.fromEntries(Object.entries(v).map(([key, it]) => [key, it instanceof Login ? it : build(it)]));
    const { patched } = holderWith(input(each), Allow());
    expect(patched({ a: login('a'), b: login('b') }, { a: { user_name: 'c' } })).toStrictEqual({
      a: login('c'),
      b: login('b'),
    });
  });

  it('keeps them where a schema builds it', () => {
    const { patched } = holderWith(Holds(() => z.looseObject({}).transform(build)));
    const before = make(Login, { ...login('a'), salt: 'none' });
    expect(patched(before, { password: 'q' })).toStrictEqual(make(Login, { ...before, password: 'q' }));
  });
});

describe('a class with toJSON', () => {
  class Key {
    token = 't';
    url = 'a';
    toJSON(): object {
      return { token: '***', url: this.url };
    }
  }

  it('does not get its mask back', () => {
    const { patched } = holderWith(
      input((v) => Object.assign(new Key(), v)),
      IsObject(),
    );
    expect({ ...patched(new Key(), { url: 'b' }) }).toEqual({ token: 't', url: 'b' });
    const inPlainData = holderWith(input(copy), IsObject()).patched({ key: new Key() }, { key: { url: 'b' } });
    expect(inPlainData).toEqual({ key: { token: 't', url: 'b' } });
  });

  it('is patched in that form where it gives the value again', () => {
    class Money {
      constructor(
        readonly cents: number,
        readonly currency: string,
      ) {}
      toJSON(): object {
        return { amount: this.cents / 100, currency: this.currency };
      }
    }
    const { patched } = holderWith(
      input((v) => new Money(v.amount * 100, v.currency)),
      IsObject(),
    );
    expect(patched(new Money(250, 'EUR'), { currency: 'USD' })).toEqual(new Money(250, 'USD'));
    const priced = holderWith(
      input(({ price }) => ({ price: new Money(price.amount * 100, price.currency) })),
      IsObject(),
    );
    const next = priced.patched({ price: new Money(250, 'EUR') }, { price: { currency: 'USD' } });
    expect(next).toEqual({ price: new Money(250, 'USD') });
  });
});

describe('a mask for both directions', () => {
  class Hook {
    @IsString() url!: string;
    @IsString() token!: string;
  }
  it.each<[string, Convert, () => PropertyDecorator[]]>([
    ['plain data', (v) => ({ ...v, token: '***' }), () => [IsObject()]],
    ['a record', (v) => ({ ...v, token: '***' }), () => [Holds(() => String, { as: 'record' })]],
    ['a schema', (v) => ({ ...v, token: '***' }), () => [Holds(() => z.looseObject({}))]],
    ['a class', (v) => ({ ...v, token: '***' }), () => [Holds(() => Hook)]],
    ['a class, in place', (v) => Object.assign(v, { token: '***' }), () => [ValidateNested(), Type(() => Hook)]],
  ])('has the patch of %s refused', (name, mask, decorators) => {
    const fields = { url: 'a', token: 't' };
    const before = name.includes('class') ? make(Hook, fields) : fields;
    expect(holderWith(both(mask), ...decorators()).faults(before, { url: 'b' })).toEqual(['v.token:partialPatch']);
    expect(before.token).toBe('t');
  });

  it('is not taken for a transform that fills an empty field or stamps the time', () => {
    class Note {
      @IsString() text!: string;
      author: string | undefined = undefined;
      editedAt = new Date(0);
    }
    const { patched } = holderWith(
      both((v) => Object.assign(v, { author: 'ada', editedAt: new Date(5) })),
      Holds(() => Note),
    );
    expect(patched(make(Note, { text: 'a' }), { text: 'b' })).toEqual({
      text: 'b',
      author: 'ada',
      editedAt: new Date(5),
    });
  });

  it('is not taken for a transform that derives a field', () => {
    const { patched } = holderWith(
      both((v) => make(Hook, { ...v, token: `#${v.url}` })),
      Holds(() => Hook),
    );
    expect(patched(make(Hook, { url: 'a', token: '#a' }), { url: 'b' })).toEqual({ url: 'b', token: '#b' });
  });
});

describe('a value that shows no parts', () => {
  it('takes only a whole patch where its output is masked', () => {
    const { patched, faults } = holderWith(
      input(({ user, password }) => `${user}:${password}`),
      output((v) => ({ user: v.split(':')[0], password: '***' })),
      IsString(),
    );
    expect(faults('a:p', { user: 'b' })).toEqual(['v:partialPatch']);
    expect(patched('a:p', { user: 'b', password: 'q' })).toBe('b:q');
  });

  it.each([true, false])('does so as a scalar, whose own stored form is %p', (isStored) => {
    class Card {
      constructor(
        readonly number: string,
        readonly month: number,
      ) {}
    }
    const decode = ({ number, month }: any): Card => new Card(number, month);
    const wire = { decode, schema: { type: 'object' }, ...(isStored && { store: copy, restore: decode }) } as any;
    const Masked = scalar(Card, { ...wire, encode: ({ month }: Card) => ({ number: '***', month }) });
    const Whole = scalar(Card, { ...wire, encode: copy });
    const { patched, faults } = holderWith(Holds(() => Masked));
    expect(faults(new Card('4242', 1), { month: 2 })).toEqual(['v:partialPatch']);
    expect(patched(new Card('4242', 1), { number: '5555', month: 2 })).toEqual(new Card('5555', 2));
    expect(holderWith(Holds(() => Whole)).patched(new Card('4242', 1), { month: 2 })).toEqual(new Card('4242', 2));
  });
});

it('does not write back what a getter masks', () => {
  class Hook {
    own = { url: 'a', token: 't' };
    options = { retries: 1 };
    @IsObject() get target(): object {
      return { ...this.own, token: '***' };
    }
    set target(target: any) {
      this.own = target;
    }
    @IsObject() get settings(): object {
      return { ...this.options };
    }
    set settings(settings: any) {
      this.options = settings;
    }
    @IsInt() size = 1;
  }
  expect(patchFaults(codec(Hook), new Hook(), { target: { url: 'b' } })).toEqual(['target:partialPatch']);
  expect(codec(Hook).patch(new Hook(), { target: { url: 'b', token: 'u' } }).own).toEqual({ url: 'b', token: 'u' });
  expect(codec(Hook).patch(new Hook(), { settings: { delay: 2 } })).toMatchObject({
    own: { token: 't' },
    options: { retries: 1, delay: 2 },
  });
});

it.each<KindOptions>([{}, { layout: 'external', naming: 'snake_case' }])(
  'keeps the masked and the closed fields of a variant that a transform decodes (%j)',
  (options) => {
    @Kind(options)
    abstract class Channel {
      owner = '';
    }
    @Variant(Channel)
    class Slack extends Channel {
      @IsString() roomName!: string;
      @output(() => '***') @IsString() token!: string;
      @Holds(() => Secret) signingKey!: Secret;
    }
    const Channels = seal(Channel, { slack: Slack });
    const { patched } = holderWith(input(Channels.decode), Allow());
    const before = make(Slack, { owner: 'ada', roomName: 'a', token: 't', signingKey: new Secret('k') });
    const next = patched(before, options.layout ? { slack: { room_name: 'b' } } : { roomName: 'b' });
    expect([next.owner, next.roomName, next.token, next.signingKey.reveal()]).toEqual(['ada', 'b', 't', 'k']);
  },
);
