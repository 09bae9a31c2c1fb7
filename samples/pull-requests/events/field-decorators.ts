import { applyDecorators } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsDate, IsObject, IsString, MaxDate, MinDate, NotContains, ValidateNested } from 'class-validator';
import type { Class } from 'sealed-kinds';

/** A field that holds one validated object of an ordinary class. */
export function Nested(type: Class): PropertyDecorator {
  return applyDecorators(
    IsObject(),
    ValidateNested(),
    Type(() => type),
  );
}

/** A string that a PostgreSQL `text` column can hold. */
export function Text(): PropertyDecorator {
  return applyDecorators(IsString(), NotContains('\0', { message: '$property must be text without NUL characters' }));
}

/** A time since GitHub began. Without the bounds, `true` and `"7"` would pass, since `new Date` takes them. */
export function Timestamp(): PropertyDecorator {
  return applyDecorators(
    Type(() => Date),
    IsDate(),
    MinDate(new Date('2007-01-01'), { message: '$property must be a time in 2007 or later' }),
    MaxDate(new Date('9999-01-01'), { message: '$property must be a time before 9999' }),
  );
}
