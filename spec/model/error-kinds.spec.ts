import { inspect, types } from 'node:util';
import { HttpException } from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { columns, Holds, Kind, type KindOptions, make, OneOf, seal, Variant } from 'sealed-kinds';
import { onBothEngines } from '../json/formats/support';
import { faults } from '../json/support';
import { expectFault } from '../support/errors';
import { box, holding, reloaded } from '../support/holding';

class WithDefault extends Error {
  constructor(message = '', options?: ErrorOptions) {
    super(message, options);
  }
}
class WithMessage extends Error {
  constructor(message: string) {
    super(message);
  }
}

/** A kind with the variant `too_much`, whose field `most` is open to input. */
function refusals(base: any = Error, options?: KindOptions, variantOptions?: object) {
  @Kind(options)
  abstract class Refusal extends (base as ErrorConstructor) {}
  @Variant(Refusal, variantOptions)
  class TooMuch extends Refusal {
    readonly type = 'too_much';
    @IsInt() readonly most!: number;
  }
  return { TooMuch: TooMuch as any, Refusals: seal(Refusal, { too_much: TooMuch }) as any };
}

const json = { type: 'too_much', most: 5 };
const outputs = (handle: any, value: unknown) => [handle.encode(value), JSON.parse(handle.stringify(value))];
const copiesOf = (handle: any, value: unknown): any[] => [
  handle.clone(value),
  handle.with(value, {}),
  handle.patch(value, {}),
  reloaded(handle, value),
];

onBothEngines(() => {
  describe.each([Error, TypeError, WithDefault, WithMessage])('a kind that extends %p', (base) => {
    it('builds real errors', () => {
      const { TooMuch, Refusals } = refusals(base);
      for (const error of [make(TooMuch, { most: 5 }), Refusals.decode(json), Refusals.fromStored(json)]) {
        expect([types.isNativeError(error), error instanceof base, error.message]).toEqual([true, true, '']);
        expect(Refusals.match(error, { too_much: ({ most }: any) => most })).toBe(5);
      }
      const { stack } = make(TooMuch, { most: 5, message: 'Too much' }) as Error;
      expect(stack).toMatch(/^\w*Error: Too much\n.*error-kinds\.spec/);
    });

    it('keeps the message in copies and in storage, and out of JSON', () => {
      const { TooMuch, Refusals } = refusals(base);
      const made = make(TooMuch, { most: 5, message: 'Too much', cause: 'a password' });
      for (const error of [made, Object.assign(new TooMuch('Too much'), { most: 5 })]) {
        expect(Refusals.toStored(error)).toStrictEqual({ ...json, message: 'Too much' });
        for (const copy of [error, ...copiesOf(Refusals, error)]) {
          expect([copy.message, types.isNativeError(copy)]).toEqual(['Too much', true]);
          expect([...outputs(Refusals, copy), { ...copy }]).toStrictEqual([json, json, json]);
          expect(Refusals.equals(copy, made)).toBe(true);
        }
      }
    });

    it('gives a copy the cause and the stack of its original, unless its message is new', () => {
      const { TooMuch, Refusals } = refusals(base);
      const cause = new Error('Timed out');
      const error: any = make(TooMuch, { most: 5, message: 'Too much', cause });
      for (const copy of [Refusals.clone(error), Refusals.with(error, { most: 6 }), Refusals.decode(error)]) {
        expect([copy === error, copy.cause === cause, copy.stack]).toEqual([false, true, error.stack]);
        expect([copy.message, Object.keys(copy)]).toEqual(['Too much', ['type', 'most']]);
      }
      expect(Refusals.patch(error, { most: 6 })).toMatchObject({ most: 6, cause, message: 'Too much' });
      for (const before of [error, Refusals.decode(json)]) {
        const reworded = Refusals.with(before, { message: 'Far too much' });
        expect([reworded.message, Refusals.encode(reworded)]).toEqual(['Far too much', json]);
        expect([Refusals.equals(reworded, before), reworded.stack.includes(': Too much')]).toEqual([false, false]);
      }
    });

    it('takes no message, cause or stack from input', () => {
      const { Refusals } = refusals(base);
      const given = { message: 'forged', cause: 'forged', stack: 'forged', name: 'forged' };
      for (const error of [Refusals.decode({ ...json, ...given }), Refusals.patch(Refusals.decode(json), given)])
        expect(inspect(error, { showHidden: true })).not.toContain('forged');
      expect(faults(Refusals.safeDecode({ ...json, ...given }, { unknownKeys: 'reject' }))).toHaveLength(4);
      expect(Refusals.decode({ ...json, ...given }, { unknownKeys: 'keep' }).stack).not.toBe('forged');
      expect(JSON.stringify(Refusals.jsonSchema())).not.toMatch(/message|stack|cause/);
    });

    it('is held by another variant', () => {
      const { TooMuch, Refusals } = refusals(base);
      const Boxes = holding(Refusals, { as: 'set' });
      const errors = ['a', 'b'].map((message) => make(TooMuch, { most: 5, message }));
      const value = make(Boxes.variants.box, { it: new Set(errors) });
      for (const copy of copiesOf(Boxes, value)) {
        expect([...Boxes.walk(copy, Refusals)].map(({ message }) => message)).toEqual(['a', 'b']);
        expect([Boxes.equals(copy, value), Boxes.encode(copy)]).toEqual([true, box([json, json])]);
      }
    });

    it('has its message in a column, in `rest`, or nowhere while its class gives it again', () => {
      const { TooMuch, Refusals } = refusals(base);
      const error = make(TooMuch, { most: 5, message: 'Too much' });
      const mapped = (options: object): any => columns(Refusals, { tag: 'type', fields: { most: 'most' }, ...options });
      const rows: [object, object][] = [
        [{ fields: { most: 'most', message: 'why' } }, { why: 'Too much' }],
        [{ rest: 'data' }, { data: { message: 'Too much' } }],
      ];
      for (const [options, cells] of rows) {
        expect(mapped(options).toRow(error)).toEqual({ ...json, ...cells });
        const opened = mapped(options).fromRow({ ...json, ...cells });
        expect([opened.message, Refusals.encode(opened)]).toEqual(['Too much', json]);
      }
      expect(mapped({}).toRow(Refusals.decode(json))).toEqual(json);
      expectFault(() => mapped({}).toRow(error), 'FIELD_WITHOUT_COLUMN', '"message"');
    });

    it('echoes the message of an unknown error through its fallback, but no stack', () => {
      const { Refusals } = refusals(base, {}, { fallback: true });
      const input = { type: 'too_late', most: 5, message: 'Too late', name: 'TooLate' };
      const error = Refusals.decode({ ...input, stack: 'at somewhere' });
      for (const copy of [error, ...copiesOf(Refusals, error)]) expect(Refusals.encode(copy)).toEqual(input);
    });
  });

  describe('a message that the class provides', () => {
    function declare() {
      @Kind()
      abstract class Refusal extends Error {}
      @Variant(Refusal)
      class Fixed extends Refusal {
        constructor() {
          super('Closed');
        }
      }
      @Variant(Refusal, { create: ({ most }) => new Created(most) })
      class Created extends Refusal {
        @IsInt() readonly most: number;
        constructor(most: number) {
          super(`At most ${most}`);
          this.most = most;
        }
      }
      @Variant(Refusal)
      class Computed extends Refusal {
        @Holds(() => String, { as: 'array' }) readonly keys!: string[];
        @Expose() override get message(): string {
          return `Missing ${this.keys.join()}`;
        }
      }
      @Variant(Refusal)
      class Field extends Refusal {
        override name = 'Field';
        override message = 'Shown';
      }
      @Variant(Refusal)
      class Hidden extends Refusal {
        @Exclude() override message = 'Kept in';
      }
      @Variant(Refusal)
      class Open extends Refusal {
        @IsOptional() @IsString() declare message: string;
        @OneOf(() => Refusal, { optional: true }) declare cause?: Refusal;
      }
      const variants = { Fixed, Created, Computed, Field, Hidden, Open };
      return { ...variants, Refusals: seal(Refusal, variants) as any };
    }

    it.each<[object, string, object?]>([
      [{ type: 'Fixed' }, 'Closed'],
      [{ type: 'Created', most: 5 }, 'At most 5'],
      [{ type: 'Computed', keys: ['a'] }, 'Missing a', { message: 'Missing a' }],
      [{ type: 'Field' }, 'Shown', { name: 'Field', message: 'Shown' }],
      [{ type: 'Hidden' }, 'Kept in'],
      [{ type: 'Open', message: 'Given', cause: { type: 'Fixed' } }, 'Given'],
    ])('survives in %j, and goes out only as a field', (input, message, shown = {}) => {
      const { Refusals } = declare();
      const error = Refusals.decode(input);
      const output = { ...input, ...shown };
      for (const copy of [error, ...copiesOf(Refusals, error), Refusals.decode(output)]) {
        expect([copy.message, Refusals.equals(copy, error)]).toEqual([message, true]);
        expect(outputs(Refusals, copy)).toStrictEqual([output, output]);
      }
    });

    it('is derived again by `create`, unless it was given', () => {
      const { Refusals, Created } = declare();
      const worded = make(Created, { most: 5, message: 'No' });
      for (const change of [Refusals.with, Refusals.patch]) {
        const changed = [new Created(5), worded].map((error) => change(error, { most: 6 }));
        expect(changed.map(({ message }) => message)).toEqual(['At most 6', 'No']);
        expect(changed.map(Object.keys)).toEqual([['most'], ['most']]);
      }
      expect(reloaded(Refusals, worded).message).toBe('No');
    });

    it('is a field where it is decorated, also after `new`, and so is the cause', () => {
      const { Refusals, Open, Fixed } = declare();
      const error = new Open('Given', { cause: new Fixed() });
      const output = { type: 'Open', message: 'Given', cause: { type: 'Fixed' } };
      for (const copy of [error, ...copiesOf(Refusals, error)])
        expect(outputs(Refusals, copy)).toEqual([output, output]);
      expect(Refusals.equals(error, Refusals.decode(output))).toBe(true);
      expect(Refusals.patch(error, { message: 'Patched' }).message).toBe('Patched');
      expect(faults(Refusals.safeDecode({ type: 'Open', message: 5 }))).toEqual(['message:isString']);
    });

    it('cannot be replaced where it is a getter', () => {
      const { Refusals, Computed } = declare();
      expectFault(() => make(Computed, { keys: [], message: 'No' }), 'FIELDS_INVALID', 'getter');
      expectFault(() => Refusals.with(make(Computed, { keys: [] }), { message: 'No' }), 'CHANGE_INVALID');
    });
  });

  it('knows the defaults of an error in columns, and needs no column for its constant name and message', () => {
    class Busy extends Error {
      override name = 'Busy';
      @IsInt() seconds = 30;
      constructor() {
        super('Try again');
      }
    }
    const { Refusals } = refusals(Busy);
    const mapping: any = columns(Refusals, { tag: 'type', fields: { most: 'most', seconds: 'seconds' } });
    const error = mapping.fromRow({ ...json, seconds: null });
    expect([error.message, mapping.toRow(error)]).toEqual(['Try again', { ...json, seconds: 30 }]);
  });

  it('keeps in the foreign cause of an HttpException', () => {
    const cause = Object.assign(new Error('Refused'), { password: 'hunter2' });
    class Conflict extends HttpException {
      constructor() {
        super('Too much', 409, { cause });
      }
    }
    const { TooMuch, Refusals } = refusals(Conflict);
    const error = make(TooMuch, { most: 5 });
    for (const copy of [error, ...copiesOf(Refusals, error)]) {
      expect([copy.message, copy.getStatus(), Refusals.equals(copy, error)]).toEqual(['Too much', 409, true]);
      expect(JSON.stringify([outputs(Refusals, copy), Refusals.toStored(copy)])).not.toContain('hunter2');
      expect(Refusals.decode(Refusals.encode(copy)).most).toBe(5);
    }
  });

  it.each([
    class extends Error {
      constructor(limit: number) {
        super(`At most ${limit}`);
      }
    },
    class extends Error {
      constructor(order: { ids: string[] }) {
        super(order.ids.join());
      }
    },
    HttpException,
    AggregateError,
  ])('asks for `create` where a constructor needs more than the message', (base) => {
    const { TooMuch, Refusals } = refusals(base);
    const error = new TooMuch(Object.assign([], { ids: [] }), 400);
    const uses = [() => make(TooMuch, { most: 5 }), () => Refusals.decode(json), () => Refusals.toStored(error)];
    for (const use of uses) expectFault(use, 'CONSTRUCTOR_NEEDS_ARGUMENTS', 'create');
    expect(Refusals.clone(error)).toBe(error);
  });
});
