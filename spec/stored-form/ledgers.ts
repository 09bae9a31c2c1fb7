import { Exclude, Transform, Type } from 'class-transformer';
import { Allow, IsDate, IsInt, IsOptional, ValidateIf, ValidateNested } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';

// Only what the first release had, since fixtures/first-release.json holds what that wrote for `values`.

export class Line {
  @IsInt() count = 1;
  @IsOptional() @Type(() => Date) @IsDate() at?: Date | null;
}
export class Photo {
  @IsInt() width = 1;
}

@Kind()
export abstract class Ledger {}

@Variant(Ledger)
export class Typed extends Ledger {
  @Type(() => Date) @IsDate() at!: Date;
  @Type(() => Date) days!: Date[];
  @Type(() => Number) rate!: number;
  @Type(() => Boolean) isOpen!: boolean;
  @Type(() => String) code!: string;
  @Type(() => BigInt) total!: bigint;
  @Type(() => Number) samples!: Float32Array;
  @Type(() => Buffer) proof!: Buffer;
  @Type(() => Date) holidays!: Set<Date>;
  @Type(() => Line) byName!: Map<string, Line | Line[]>;
  @ValidateNested() @Type(() => Line) line!: Line;
  @ValidateNested({ each: true }) @Type(() => Line) lines!: Line[];
  @Type(() => Object, { discriminator: { property: 'is', subTypes: [{ name: 'photo', value: Photo }] } }) file!: Photo;
  @OneOf(() => Ledger, { as: 'map', optional: true }) parts?: Map<string, Ledger>;
  @Exclude() seenAt!: Date;
  @IsDate() checkedAt!: Date | null;
  createdAt = new Date(0);
}

@Variant(Ledger)
export class Loose extends Ledger {
  @Type(() => Date) until!: Date | 'never';
  @Type(() => Date) @Transform(({ value }) => value.toISOString()) text!: string;
  @Type(() => Date) @Transform(({ value }) => value.getTime()) millis!: number;
  @Type(() => Number) limit!: number | string;
  @Type(() => Line) line!: Line | string;
  @Type(() => Line) lines!: Line[] | null;
  @ValidateIf(() => false) @Type(() => Date) @IsDate() maybe!: Date;
  @Allow() unchecked!: Date;
}

export const Ledgers = seal(Ledger, { typed: Typed, loose: Loose });

const typed = (fields: object) => Object.assign(new Typed(), fields);

export const values = [
  typed({
    at: new Date(1),
    days: [new Date(2), null],
    rate: NaN,
    isOpen: false,
    code: 'a\0',
    total: -5n,
    samples: Float32Array.of(0.5),
    proof: Buffer.from('hi'),
    holidays: new Set([new Date(3)]),
    byName: new Map<string, unknown>([
      ['one', new Line()],
      ['many', [new Line(), { count: 2 }]],
    ]),
    line: { count: 3, at: new Date(4) },
    lines: [Object.assign(new Line(), { at: null }), [new Line()]],
    file: new Photo(),
    parts: new Map([['x', typed({ at: null, createdAt: undefined })]]),
    $extra: { deep: [undefined] },
  }),
  typed({ at: 5n, line: null, code: new Date(5) }),
  Object.assign(new Loose(), {
    until: 'never',
    text: '1970-01-01T00:00:00.000Z',
    millis: 5,
    limit: '10',
    line: 'line-7',
    lines: [new Line()],
    maybe: 'soon',
    unchecked: { any: 'thing' },
  }),
];
