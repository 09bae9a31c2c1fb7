import { Type } from 'class-transformer';
import { IsArray, IsBoolean, IsDate, IsInt, IsString, ValidateNested } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';

// Only what the first release had, since fixtures/contradictions.json holds what that wrote for `contradictions`.

class Window {
  @Type(() => Date) @IsDate() until!: Date | 'never';
}
class Photo {
  @IsInt() width = 1;
}

@Kind()
export abstract class Grant {}

@Variant(Grant, { transitions: () => ({ renew: Quota }) })
export class Quota extends Grant {
  @Type(() => Number) @IsInt() limit?: number;
  @Type(() => String) @IsString() label?: string;
  @Type(() => Boolean) @IsBoolean() isShared?: boolean;
  @IsDate() until?: Date;
  @Type(() => BigInt) bytes?: bigint;
  @Type(() => Number) @IsArray() @IsInt({ each: true }) tiers?: number[];
  @Type(() => Date) holidays?: Set<Date>;
  @ValidateNested() @Type(() => Window) window?: Window;
  @ValidateNested({ each: true }) @Type(() => Photo) photos?: Photo[];
  @ValidateNested({ each: true }) @Type(() => Photo) byName?: Map<string, Photo>;
  @Type(() => Object, { discriminator: { property: 'is', subTypes: [{ name: 'photo', value: Photo }] } })
  files?: Photo[];
  @Type((_help) => Grant) chosen?: object;
  @OneOf(() => Grant, { optional: true }) parent?: Grant;
  @OneOf(() => Scope, { as: 'array', optional: true }) scopes?: Scope[];
  @OneOf(() => Scope, { as: 'record', optional: true }) byRole?: Record<string, Scope>;
  @OneOf(() => Scope, { as: 'map', optional: true }) byUser?: Map<string, Scope>;

  renew(): Quota {
    return Object.assign(new Quota(), this, { renewals: 1 });
  }
}
@Variant(Grant, { payload: Number })
class Seats extends Grant {
  value!: number;
}
@Variant(Grant, { config: Window })
class Pass extends Grant {
  config!: Window;
}
export const Grants = seal(Grant, { quota: Quota, seats: Seats, pass: Pass });

@Kind()
abstract class Scope {}
@Variant(Scope)
class Read extends Scope {
  path = '/';
}
seal(Scope, { read: Read });

const forever = (): Window => Object.assign(new Window(), { until: 'never' });

const wrong: Record<string, unknown[]> = {
  limit: ['all', false, [1, 2], { max: 1 }],
  label: [{ en: 'Gold' }, ['a', 'b']],
  isShared: ['inherit', 2],
  until: ['never', 0, false, [new Date(1)]],
  bytes: ['unlimited', 1.5],
  tiers: ['all', 5, [1, 'all', null]],
  holidays: ['none'],
  window: ['window-7', [forever()], forever()],
  photos: ['none', [new Photo(), 'photo-7'], new Photo(), { width: 2 }],
  byName: [new Map([['a', 'photo-7']]), new Photo()],
  files: [['file-7'], new Photo()],
  parent: ['grant-7', 7, [new Quota()]],
  scopes: ['*', [new Read(), 'scope-7'], new Read()],
  byRole: [false, { admin: '*' }],
  byUser: [new Map([['ada', '*']]), new Read()],
};

/** Values that a program may hold, though their validators or declared types would refuse them as input. */
export const contradictions: Grant[] = [
  ...Object.entries(wrong).flatMap(([key, all]) => all.map((held) => Object.assign(new Quota(), { [key]: held }))),
  Object.assign(new Seats(), { value: 'all' }),
  Object.assign(new Pass(), { config: 'default' }),
  Object.assign(new Pass(), { config: forever() }),
];
