import { applyDecorators } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsObject, ValidateNested } from 'class-validator';
import type { Class } from 'sealed-kinds';

/** A field that holds one validated object of an ordinary class. */
export function Nested(type: Class): PropertyDecorator {
  return applyDecorators(
    IsObject(),
    ValidateNested(),
    Type(() => type),
  );
}
