import { ValidationPipe } from '@nestjs/common';
import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import {
  Allow,
  ArrayMinSize,
  IsOptional,
  IsString,
  Max,
  MinLength,
  ValidateNested,
  validateSync,
} from 'class-validator';
import { codec, Holds, Kind, make, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { KindPipe } from 'sealed-kinds/nest';
import { z } from 'zod';
import { thrownBy } from '../support/errors';
import { defineShapes, faults, kindOf } from './support';

const [self, admin] = [{ groups: ['self'] }, { groups: ['admin'] }];
const schemaOf = (dto: any, options?: object): any => Object.values(codec(dto).jsonSchema(options).$defs as object)[0];
const through = (pipe: ValidationPipe, metatype: any, input: object) =>
  pipe.transform(input, { type: 'body', metatype }).catch((error) => error.getResponse().message);

describe('a held field whose validators are all in other groups', () => {
  const { Shapes } = defineShapes();
  class Account {
    @IsString({ always: true }) name!: string;
    @Max(100, admin) @Holds(() => Number) credit = 0;
    @IsOptional({ always: true }) @Max(100, admin) @Holds(() => z.number()) limit?: number;
    @ArrayMinSize(1, admin) @OneOf(() => Shapes, { as: 'array' }) shapes!: unknown[];
    @Allow(admin) @Holds(() => Secret) key!: Secret;
  }
  const Accounts = codec(Account);
  const forged = { name: 'n', credit: 5000, limit: 5000, shapes: [], key: 'k' };
  const untouched = { name: 'n', credit: 0 };

  it('is neither written nor required', () => {
    expect(Accounts.decode(forged, self)).toEqual(untouched);
    expect(Accounts.parse('{"name":"n"}', self)).toEqual(untouched);
    expect(kindOf(Account).decode(forged, self)).toEqual(untouched);
    expect(Accounts.patch(Accounts.decode(forged, self), forged, self)).toEqual(untouched);
    expect(faults(Accounts.safeDecode({ name: 'n', credit: 1 }, { ...self, unknownKeys: 'reject' }))).toEqual([
      'credit:whitelistValidation',
    ]);
  });

  it('is written, checked and required in its own groups, and without groups', () => {
    for (const options of [admin, {}]) {
      expect(faults(Accounts.safeDecode({ ...forged, key: undefined }, options))).toEqual([
        'credit:max',
        'limit:max',
        'shapes:arrayMinSize',
        'key:isDefined',
      ]);
    }
  });

  it('is closed in a subclass that gives it validators, and in an instance that a transform makes', () => {
    class Base {
      @Holds(() => Number) credit = 0;
    }
    class Limited extends Base {
      @Max(100, admin) override credit = 0;
    }
    class Outer {
      @Transform(({ obj }) => Object.assign(new Limited(), obj.inner))
      @ValidateNested({ always: true })
      @Type(() => Limited)
      inner!: Limited;
    }
    expect([Base, Limited].map((dto) => codec(dto).decode({ credit: 500 }, self).credit)).toEqual([500, 0]);
    expect(codec(Outer).decode({ inner: { credit: 500 } }, self).inner.credit).toBe(0);
  });

  it('is not in the schema of the input', () => {
    const schema = schemaOf(Account, self);
    expect([Object.keys(schema.properties), schema.required]).toEqual([['name'], ['name']]);
  });

  describe.each([
    ['KindPipe', (options: object) => new KindPipe(options)],
    ['compile', (options: object) => new KindPipe({ ...options, compile: true })],
    ['ValidationPipe', (options: object) => new ValidationPipe(options)],
  ])('under %s', (_, pipeWith) => {
    it.each([self, { strictGroups: true }, { ...self, always: true }])('is stripped with %j', async (options) => {
      const pipe = pipeWith({ ...options, whitelist: true, transform: true });
      const { name, credit, limit, shapes, key } = await through(pipe, Account, forged);
      expect([name, credit === 5000, limit, shapes, key]).toEqual(['n', false, undefined, undefined, undefined]);
    });

    it('is not required without a whitelist, yet must be what it holds', async () => {
      const pipe = pipeWith({ ...self, transform: true });
      expect(await through(pipe, Account, { name: 'n' })).toEqual(untouched);
      expect(await through(pipe, Account, { name: 'n', credit: 'x' })).toEqual(['credit must be a number']);
    });
  });
});

describe('a held field whose validators name no groups', () => {
  class Order {
    @Max(100) @Holds(() => Number) count!: number;
    @IsOptional(admin) @Holds(() => String) note!: string;
  }

  it('stays open to a call with groups, which runs them', () => {
    expect(codec(Order).decode({ count: 5, note: 'n' }, self)).toEqual({ count: 5, note: 'n' });
    expect(faults(codec(Order).safeDecode({ count: 500 }, self))).toEqual(['count:max', 'note:isDefined']);
  });
});

describe('a held field that is closed to input', () => {
  const closers = {
    'Exclude()': Exclude(),
    toClassOnly: Exclude({ toClassOnly: true }),
    'Expose({ groups })': Expose(admin),
    'Exclude() on the class': (prototype: object) => Exclude()(prototype.constructor),
  };

  describe.each(Object.entries(closers))('by %s', (closer, close) => {
    @Kind()
    abstract class Invite {}
    class Dto {
      @Expose() @IsString() name!: string;
      @close @MinLength(3) @Holds(() => Secret) token!: Secret;
      @close @Holds(() => z.int(), { as: 'array' }) counts!: number[];
    }
    @Variant(Invite)
    class ByMail extends Invite {
      @Expose() @IsString() name!: string;
      @close @MinLength(3) @Holds(() => Secret) token!: Secret;
    }
    const Invites = seal(Invite, { byMail: ByMail });
    const input = { type: 'byMail', name: 'n', token: 'forged', counts: [1] };

    it('is neither written nor required', async () => {
      const invite = Invites.decode(input);
      expect([invite, Invites.patch(invite, { name: 'm', token: 'forged' })]).toEqual([{ name: 'n' }, { name: 'm' }]);
      expect(codec(Dto).decode(input)).toEqual({ name: 'n' });
      for (const compile of [false, true])
        expect(await through(new KindPipe({ whitelist: true, compile }), Dto, input)).toEqual({ name: 'n' });
      expect(schemaOf(Dto)).toMatchObject({ required: ['name'] });
    });

    it('is checked once the server has set it', () => {
      const short = make(ByMail, { name: 'n', token: new Secret('x') });
      expect(thrownBy(() => Invites.patch(short, {})).issues).toMatchObject([{ code: 'minLength' }]);
    });

    it('is required of a stored value that is validated', () => {
      const { issues } = thrownBy(() => Invites.fromStored({ type: 'byMail', name: 'n' }, { validate: true }));
      expect(issues[0]).toMatchObject({ path: ['token'] });
    });

    it('is required by the stock functions only where some group could set it', () => {
      const refused = validateSync(plainToInstance(Dto, input)).map(({ property }) => property);
      expect(refused).toEqual(closer === 'Expose({ groups })' ? ['token', 'counts'] : []);
    });
  });

  it('is still required in the schema of the output, and of a group that may set it', () => {
    class Wallet {
      @Exclude({ toClassOnly: true }) @Holds(() => BigInt) balance!: bigint;
      @Expose(admin) @Holds(() => Number) limit!: number;
    }
    expect(schemaOf(Wallet, { side: 'output' })).toMatchObject({ required: ['balance'] });
    expect(faults(codec(Wallet).safeDecode({}, admin))).toEqual(['limit:isDefined']);
  });
});
