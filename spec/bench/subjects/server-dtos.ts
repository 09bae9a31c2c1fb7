// Ordinary DTOs, with no kind in them, as an existing Nest application has.
import { Exclude, Type } from 'class-transformer';
import {
  IsArray,
  IsDate,
  IsEmail,
  IsIn,
  IsOptional,
  IsString,
  IsUUID,
  MaxLength,
  MinLength,
  ValidateNested,
} from 'class-validator';
import { CURRENCIES, invoices, Position } from './everyday';

export class SignUp {
  @IsEmail() email!: string;
  @IsString() @MinLength(8) @Exclude({ toPlainOnly: true }) password!: string;
  @IsOptional() @IsString() @MaxLength(200) note?: string;
}

export class Bill {
  @IsUUID() id!: string;
  @IsEmail() email!: string;
  @Type(() => Date) @IsDate() issuedAt!: Date;
  @IsIn(CURRENCIES) currency!: string;
  @IsOptional() @IsString() @MaxLength(200) note?: string;
  @IsArray() @ValidateNested({ each: true }) @Type(() => Position) positions!: Position[];
}

export class Bills {
  @IsArray() @ValidateNested({ each: true }) @Type(() => Bill) bills!: Bill[];
}

/** Bodies for {@link Bill}. */
export function bills(count: number): any[] {
  return invoices(count).map(({ id, email, issuedAt, currency, note, positions }) =>
    JSON.parse(JSON.stringify({ id, email, issuedAt, currency, note, positions })),
  );
}
