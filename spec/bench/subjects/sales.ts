// The purchases again, as classes whose constructors take their fields.
import { Type } from 'class-transformer';
import { Allow, IsArray, IsBoolean, IsInt, IsNumber, IsString, Min, MinLength, ValidateNested } from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';

export class Item {
  @IsString() @MinLength(1) sku!: string;
  @IsInt() @Min(1) quantity!: number;
  @IsNumber() price!: number;
}

@Kind()
abstract class Sale {
  @IsString() readonly id: string;
  @IsNumber() @Min(0) readonly total: number;
  @IsArray() @ValidateNested({ each: true }) @Type(() => Item) readonly items: Item[];
  constructor(id: string, total: number, items: Item[]) {
    this.id = id;
    this.total = total;
    this.items = items;
  }
}

@Variant(Sale, { create: ({ id, total, items, coupon }) => new Online(id, total, items, coupon) })
export class Online extends Sale {
  @Allow() readonly type = 'online';
  @IsString() readonly coupon: string;
  constructor(id: string, total: number, items: Item[], coupon: string) {
    super(id, total, items);
    this.coupon = coupon;
  }
}

@Variant(Sale, { create: (fields) => new InStore(fields.id, fields.total, fields.items, fields.till) })
export class InStore extends Sale {
  @Allow() readonly type = 'inStore';
  @IsInt() readonly till: number;
  constructor(id: string, total: number, items: Item[], till: number) {
    super(id, total, items);
    this.till = till;
  }
}

@Variant(Sale, { create: (fields) => new Phone(fields) })
class Phone extends Sale {
  @Allow() readonly type = 'phone';
  @IsBoolean() readonly recorded: boolean;
  constructor({ id, total, items, recorded }: Pick<Phone, 'id' | 'total' | 'items' | 'recorded'>) {
    super(id, total, items);
    this.recorded = recorded;
  }
}

export const Sales = seal(Sale, { online: Online, inStore: InStore, phone: Phone });
