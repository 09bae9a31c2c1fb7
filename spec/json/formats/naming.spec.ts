import { Exclude, Expose, Transform } from 'class-transformer';
import { Allow, IsInt, IsOptional, IsString } from 'class-validator';
import { Holds, Kind, type KindOptions, OneOf, seal, Variant } from 'sealed-kinds';
import { wireName } from '../../../lib/model';
import { thrownBy } from '../../support/errors';
import { faults, kindOf } from '../support';
import { expectRoundTrip, messages, onBothEngines } from './support';

it.each([
  ['userId', 'user_id', 'user-id', 'USER_ID', 'UserId', 'userId'],
  ['userID', 'user_id', 'user-id', 'USER_ID', 'UserID', 'userID'],
  ['userIDs', 'user_ids', 'user-ids', 'USER_IDS', 'UserIDs', 'userIDs'],
  ['isHTMLPage', 'is_html_page', 'is-html-page', 'IS_HTML_PAGE', 'IsHTMLPage', 'isHTMLPage'],
  ['line1', 'line1', 'line1', 'LINE1', 'Line1', 'line1'],
  ['sha256Sum', 'sha256_sum', 'sha256-sum', 'SHA256_SUM', 'Sha256Sum', 'sha256Sum'],
  ['created_at', 'created_at', 'created-at', 'CREATED_AT', 'CreatedAt', 'createdAt'],
  ['_ownerId', '_owner_id', '_owner-id', '_OWNER_ID', '_OwnerId', '_ownerId'],
  ['maßÄnderung', 'maß_änderung', 'maß-änderung', 'MASS_ÄNDERUNG', 'MaßÄnderung', 'maßÄnderung'],
])('spells %s in each naming', (key, ...names) => {
  const namings = ['snake_case', 'kebab-case', 'SCREAMING_SNAKE_CASE', 'PascalCase', 'camelCase'] as const;
  expect(namings.map((naming) => wireName(key, naming))).toEqual(names);
});

function defineAccounts(options?: KindOptions) {
  class Address {
    @IsString() postCode!: string;
  }
  @Kind()
  abstract class Plan {}
  @Variant(Plan)
  class Paid extends Plan {
    @Holds(() => Address) billTo!: Address;
  }
  const Plans = seal(Plan, { paid: Paid });
  @Kind({ naming: 'snake_case', ...options })
  abstract class Account {}
  @Variant(Account)
  class Business extends Account {
    readonly accountType = 'business';
    readonly needsReview = true;
    @IsInt() seatCount!: number;
    @IsOptional() @Expose({ name: 'VAT' }) @IsString() vatNumber?: string;
    @Holds(() => Address, { as: 'record', optional: true }) byRegion?: Record<string, Address>;
    @OneOf(() => Plans, { optional: true }) currentPlan?: Plan;
    @Allow() extraData?: unknown;
    @Exclude() riskScore = 7;
  }
  return seal(Account, { business: Business }, { discriminator: 'accountType' });
}

onBothEngines(() => {
  const least = { account_type: 'business', needs_review: true, seat_count: 1 };

  it('renames the tag, the fields and those of ordinary classes, but no data and no other kind', () => {
    const Accounts = defineAccounts({ unknownKeys: 'reject' });
    const value = expectRoundTrip(Accounts, {
      ...least,
      VAT: 'DE1',
      by_region: { northEast: { post_code: '1' } },
      current_plan: { type: 'paid', billTo: { postCode: '2' } },
      extra_data: { someKey: 1 },
    });
    expect(Accounts.toStored(value)).toMatchObject({
      accountType: 'business',
      byRegion: { northEast: { postCode: '1' } },
    });
  });

  it('names a field in a message, and to its transform, as the client spells it', () => {
    @Kind({ naming: 'snake_case' })
    abstract class Setting {}
    @Variant(Setting)
    class Limit extends Setting {
      @Transform(({ obj, key }) => obj[key]) @IsInt() maxSeats!: number;
      @Holds(() => Date) validFrom!: Date;
    }
    const Settings = seal(Setting, { limit: Limit });
    expectRoundTrip(Settings, { type: 'limit', max_seats: 2, valid_from: '2024-01-01T00:00:00.000Z' });
    expect(messages(Settings, { type: 'limit' })).toEqual([
      'max_seats must be an integer number',
      'valid_from is required',
    ]);
  });

  it('gives issues the paths that the client sent', () => {
    const Accounts = defineAccounts();
    const inputs = [
      { accountType: 'business' },
      { ...least, seat_count: undefined, seatCount: 1, by_region: { a: {} } },
    ];
    expect(inputs.map(Accounts.safeDecode).flatMap(faults)).toEqual([
      'account_type:missingTag',
      'seat_count:isInt',
      'by_region.a.post_code:isString',
    ]);
  });

  it('guards undecorated and hidden fields under either spelling', () => {
    const Accounts = defineAccounts();
    expect(faults(Accounts.safeDecode({ ...least, needs_review: false }))).toEqual(['needs_review:undecoratedField']);
    const forged = { ...least, needsReview: false, seatCount: 'x', risk_score: 0, riskScore: 0 };
    for (const unknownKeys of ['strip', 'keep'] as const) {
      expect(Accounts.decode(forged, { unknownKeys })).toMatchObject({ needsReview: true, seatCount: 1, riskScore: 7 });
    }
  });

  it('writes a kept key as it came', () => {
    expectRoundTrip(defineAccounts({ unknownKeys: 'keep' }), { ...least, oddKey: 1, 'X-Odd': { innerKey: 2 } });
  });
});

it('holds for the variants of an inner kind through either handle', () => {
  @Kind({ naming: 'kebab-case' })
  abstract class Outer {}
  @Kind()
  @Variant(Outer)
  abstract class Inner extends Outer {}
  @Variant(Inner)
  class Leaf extends Inner {
    @IsInt() maxAge!: number;
  }
  for (const handle of [seal(Inner, { leaf: Leaf }), seal(Outer, { leaf: Leaf })]) {
    expectRoundTrip(handle, { type: 'leaf', 'max-age': 1 });
  }
});

it('refuses two fields that it would give one key', () => {
  class Twins {
    @IsInt() userId!: number;
    @IsInt() userID!: number;
  }
  expect(thrownBy(() => kindOf(Twins, { naming: 'snake_case' }).decode({})).code).toBe('FIELD_NAME_TAKEN');
});

it('lets input repeat what encode gave for an undecorated field that holds an instance', () => {
  class Audit {
    createdBy = 'ada';
  }
  class Record {
    lastAudit = new Audit();
  }
  const { Things } = kindOf(Record, { naming: 'snake_case', unknownKeys: 'reject' });
  const json = { type: 'it', last_audit: { created_by: 'ada' } };
  expect(Things.encode(Things.decode(json))).toEqual(json);
});
