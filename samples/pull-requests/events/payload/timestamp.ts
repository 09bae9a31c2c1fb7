import { applyDecorators } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { IsDate, isRFC3339 } from 'class-validator';

/** A `Date` that is sent as RFC 3339 text. `@Type(() => Date)` would also take `true` and `"7"`. */
export function Timestamp(): PropertyDecorator {
  return applyDecorators(
    Transform(({ value }) => (isRFC3339(value) ? new Date(value) : value), { toClassOnly: true }),
    IsDate({ message: '$property must be a time such as 2019-05-15T15:20:33Z' }),
  );
}
