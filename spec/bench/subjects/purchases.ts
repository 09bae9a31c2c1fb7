import { Type } from 'class-transformer';
import { Allow, IsArray, IsBoolean, IsInt, IsNumber, IsString, Min, MinLength, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { Kind, seal, Variant } from 'sealed-kinds';
import { draw } from './random';

class Item {
  @IsString() @MinLength(1) sku!: string;
  @IsInt() @Min(1) quantity!: number;
  @IsNumber() price!: number;
}

@Kind()
export abstract class Purchase {
  @IsString() id!: string;
  @IsNumber() @Min(0) total!: number;
  @IsArray() @ValidateNested({ each: true }) @Type(() => Item) items!: Item[];
}

// `@Allow()` keeps the tag under stock class-validator's whitelist.
@Variant(Purchase)
export class Online extends Purchase {
  @Allow() readonly type = 'online';
  @IsString() coupon!: string;
}
@Variant(Purchase)
export class InStore extends Purchase {
  @Allow() readonly type = 'inStore';
  @IsInt() till!: number;
}
@Variant(Purchase)
export class Phone extends Purchase {
  @Allow() readonly type = 'phone';
  @IsBoolean() recorded!: boolean;
}

export const Purchases = seal(Purchase, { online: Online, inStore: InStore, phone: Phone });

/** Tagged objects with four fields, one of them three nested items. One in four has a key to strip. */
export function purchases(count: number): any[] {
  const word = fc.stringMatching(/^[a-z0-9]{4,12}$/);
  const money = fc.nat(100_000).map((cents) => cents / 100);
  const item = fc.record({ sku: word, quantity: fc.integer({ min: 1, max: 20 }), price: money });
  const common = { id: word, total: money, items: fc.array(item, { minLength: 3, maxLength: 3 }) };
  const purchase = fc.oneof(
    fc.record({ type: fc.constant('online'), ...common, coupon: word }),
    fc.record({ type: fc.constant('inStore'), ...common, till: fc.nat(30) }),
    fc.record({ type: fc.constant('phone'), ...common, recorded: fc.boolean() }),
  );
  const drawn = draw(purchase, count).map((value, at) => (at % 4 === 0 ? { ...value, trace: 'unknown' } : value));
  return JSON.parse(JSON.stringify(drawn));
}
