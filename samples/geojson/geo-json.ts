import { ValidateBy, ValidateIf } from 'class-validator';
import { Kind } from 'sealed-kinds';

function IsBoundingBox(): PropertyDecorator {
  return ValidateBy({
    name: 'isBoundingBox',
    validator: {
      validate: (value) => Array.isArray(value) && [4, 6].includes(value.length) && value.every(Number.isFinite),
      defaultMessage: () => '$property must be an array of four or six numbers',
    },
  });
}

/** Any GeoJSON object. The RFC allows foreign members, so unknown keys are kept. */
@Kind({ unknownKeys: 'keep', description: 'A GeoJSON object (RFC 7946)' })
export abstract class GeoJson {
  abstract readonly type: string;

  // `@IsOptional()` would let `null` through too.
  @ValidateIf((_, bbox) => bbox !== undefined)
  @IsBoundingBox()
  readonly bbox?: readonly number[];
}
