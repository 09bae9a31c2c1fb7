import { Type } from 'class-transformer';
import { IsArray, IsNumber, IsObject, ValidateIf, ValidateNested } from 'class-validator';
import { OneOf, seal, Variant } from 'sealed-kinds';
import { GeoJson } from './geo-json.js';
import { Geometries, type Geometry } from './geometries.js';

@Variant(GeoJson)
export class Feature extends GeoJson {
  readonly type = 'Feature';

  @ValidateIf((_, id) => id !== undefined && typeof id !== 'string')
  @IsNumber({}, { message: '$property must be a string or a number' })
  readonly id?: string | number;

  @OneOf(() => Geometries, { nullable: true })
  readonly geometry!: Geometry | null;

  @ValidateIf((_, properties) => properties !== null)
  @IsObject({ message: '$property must be an object or null' })
  readonly properties!: Readonly<Record<string, unknown>> | null;
}

@Variant(GeoJson)
export class FeatureCollection extends GeoJson {
  readonly type = 'FeatureCollection';

  // `@Type` with a variant takes that variant alone.
  @IsArray()
  @ValidateNested({ each: true })
  @Type(() => Feature)
  readonly features!: readonly Feature[];
}

export const GeoJsons = seal(GeoJson, { ...Geometries.variants, Feature, FeatureCollection });
