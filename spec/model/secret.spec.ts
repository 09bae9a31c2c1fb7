import { format, inspect } from 'node:util';
import { ConsoleLogger } from '@nestjs/common';
import { instanceToInstance, instanceToPlain, plainToInstance } from 'class-transformer';
import { IsDefined, MinLength, validateSync } from 'class-validator';
import pino from 'pino';
import { Holds, Kind, make, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { expectFault, thrownBy } from '../support/errors';
import { box, faultsOf, holding, reloaded } from '../support/holding';

const KEY = 'sk_live_42';
const Boxes = holding(Secret);
const value = Boxes.decode(box(KEY));
const everything = (subject: unknown) => inspect(subject, { depth: null, showHidden: true, getters: true });

it('is written by input, kept by storage and left out by encode', () => {
  expect(value.it.reveal()).toBe(KEY);
  expect(Boxes.toStored(value)).toEqual(box(KEY));
  expect(reloaded(Boxes, Boxes.with(Boxes.clone(value), {})).it.reveal()).toBe(KEY);
  expect(Boxes.encode(value)).toStrictEqual({ type: 'box' });
  expect(Boxes.stringify(value)).toBe('{"type":"box"}');
});

it('shows its mask wherever it has been copied to', () => {
  const copied = { nested: [{ ...value }] };
  const shown = [
    JSON.stringify(copied),
    everything(copied),
    `${value.it}`,
    value.it + '',
    format('%s %o', value.it, copied),
  ];
  for (const text of shown) expect(text).toContain('[secret]');
  const bared = [
    inspect(copied, { depth: null, customInspect: false, showHidden: true }),
    everything(instanceToPlain(value)),
  ];
  expect([...shown, ...bared].join()).not.toContain(KEY);
});

it('shows its mask in the logs of pino and of Nest', () => {
  const lines: string[] = [];
  pino({}, { write: (line) => lines.push(line) }).info({ value }, 'with %s', value.it);
  const write = jest.spyOn(process.stdout, 'write').mockImplementation((line) => lines.push(String(line)) > 0);
  for (const json of [false, true]) new ConsoleLogger({ json }).log({ value });
  write.mockRestore();
  expect(lines).toEqual(Array(3).fill(expect.stringContaining('[secret]')));
  expect(lines.join()).not.toContain(KEY);
});

it('refuses its mask as input, as stored data and in its constructor', () => {
  const echoed = JSON.parse(JSON.stringify(box(value.it)));
  expect(faultsOf(Boxes, echoed)).toEqual([['it', 'isSecret']]);
  expectFault(() => Boxes.fromStored(echoed), 'STORED_INVALID', 'it');
  expectFault(() => new Secret('[secret]'), 'SECRET_INVALID', 'mask');
  expectFault(() => new Secret(undefined as any), 'SECRET_INVALID', 'undefined');
});

it('throws where a copy has emptied it, and is not stored so', () => {
  for (const it of [instanceToInstance(value.it), Object.create(Secret.prototype), new Proxy(value.it, {})]) {
    expectFault(() => it.reveal(), 'SECRET_EMPTY');
    expectFault(() => Boxes.toStored(make(Boxes.variants.box, { it })), 'SECRET_EMPTY', 'it is a Secret');
  }
  expect(thrownBy(() => Boxes.toStored(make(Boxes.variants.box, { it: structuredClone(value.it) }))).name).toBe(
    'EncodeError',
  );
});

it('is compared by its text', () => {
  const verdicts = [KEY, 'sk_live_43', 'sk'].map((text) => Boxes.equals(value, Boxes.decode(box(text))));
  expect(verdicts).toEqual([true, false, false]);
});

it('is validated by its text, which no message repeats', () => {
  const Checked = holding(Secret, {}, MinLength(12, { message: '$value is too short' }));
  expect(Checked.decode(box(`${KEY}00`)).it.reveal()).toBe(`${KEY}00`);
  const error = thrownBy(() => Checked.decode(box(KEY)));
  expect(error.issues).toMatchObject([{ path: ['it'], code: 'minLength' }]);
  expect(everything(error)).not.toContain(KEY);
});

it('stays in where no field declares it, and where a field holds bare text in its place', () => {
  const Bags = holding(Object);
  const bag = make(Bags.variants.box, { it: { key: new Secret(KEY), name: 'a' } });
  expect(Bags.encode(bag)).toEqual(box({ name: 'a' }));
  expectFault(() => Bags.toStored(bag), 'STORE_NOT_RESTORABLE', '@Holds');
  expect(Boxes.encode(make(Boxes.variants.box, { it: KEY }))).toEqual({ type: 'box' });
});

it('is read from the emitted type where @Holds was forgotten', () => {
  @Kind()
  abstract class Login {}
  @Variant(Login)
  class Token extends Login {
    @IsDefined() token!: Secret;
  }
  expect(seal(Login, { token: Token }).decode({ type: 'token', token: KEY }).token.reveal()).toBe(KEY);
});

it('works under stock class-transformer and class-validator', () => {
  class Credentials {
    @Holds(() => Secret) key!: Secret;
  }
  const credentials = plainToInstance(Credentials, { key: KEY });
  expect([credentials.key.reveal(), validateSync(credentials)]).toEqual([KEY, []]);
  expect(JSON.stringify(instanceToPlain(credentials))).toBe('{}');
  expect(validateSync(plainToInstance(Credentials, { key: '[secret]' }))).toHaveLength(1);
});

describe('with a stored form of its own', () => {
  const reversed = (text: string) => [...text].reverse().join('');
  const Sealed = holding(
    scalar(Secret, {
      store: (secret) => ({ text: reversed(secret.reveal()) }),
      restore: (stored) => {
        if (typeof stored === 'string') throw new Error(`${stored} is not encrypted`);
        return new Secret(reversed(stored.text));
      },
    }),
  );

  it('is stored in that form, and still never goes out', () => {
    const sealed = Sealed.decode(box(KEY));
    expect(Sealed.toStored(sealed)).toEqual(box({ text: '24_evil_ks' }));
    expect(reloaded(Sealed, sealed).it.reveal()).toBe(KEY);
    expect(Sealed.encode(sealed)).toEqual({ type: 'box' });
  });

  it('keeps its text out of the error where it cannot be restored', () => {
    const error = thrownBy(() => Sealed.fromStored(box(KEY)));
    expect(error.code).toBe('STORED_INVALID');
    expect(everything(error)).not.toContain(KEY);
  });

  it('takes no encode, and no store that gives a promise', () => {
    expectFault(() => scalar(Secret, { encode: String } as any), 'OPTION_INVALID', 'no option "encode"');
    const Late = holding(scalar(Secret, { store: async () => '', restore: () => new Secret('') }));
    expectFault(() => Late.toStored(Late.decode(box(KEY))), 'STORE_NOT_RESTORABLE', 'not a promise');
  });
});
