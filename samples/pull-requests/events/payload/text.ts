import { applyDecorators } from '@nestjs/common';
import { IsString, NotContains } from 'class-validator';

/** A string that a PostgreSQL `text` column can hold. */
export function Text(): PropertyDecorator {
  return applyDecorators(IsString(), NotContains('\0', { message: '$property must be text without NUL characters' }));
}
