import { applyDecorators } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsDate, MaxDate, MinDate } from 'class-validator';

/** A time since GitHub began. Without the bounds, `true` and `"7"` would pass, since `new Date` takes them. */
export function Timestamp(): PropertyDecorator {
  return applyDecorators(
    Type(() => Date),
    IsDate(),
    MinDate(new Date('2007-01-01'), { message: '$property must be a time in 2007 or later' }),
    MaxDate(new Date('9999-01-01'), { message: '$property must be a time before 9999' }),
  );
}
