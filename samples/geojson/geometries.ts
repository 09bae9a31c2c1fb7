import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { HasCoordinates, line, many, type Position, position, ring } from './coordinates.js';
import { GeoJson } from './geo-json.js';

/** A kind inside a kind: a feature takes any geometry, but no other feature. */
@Kind({ unknownKeys: 'keep' })
@Variant(GeoJson)
export abstract class Geometry extends GeoJson {}

@Variant(Geometry)
export class Point extends Geometry {
  readonly type = 'Point';
  @HasCoordinates(position) readonly coordinates!: Position;
}

@Variant(Geometry)
export class MultiPoint extends Geometry {
  readonly type = 'MultiPoint';
  @HasCoordinates(many(position)) readonly coordinates!: readonly Position[];
}

@Variant(Geometry)
export class LineString extends Geometry {
  readonly type = 'LineString';
  @HasCoordinates(line) readonly coordinates!: readonly Position[];
}

@Variant(Geometry)
export class MultiLineString extends Geometry {
  readonly type = 'MultiLineString';
  @HasCoordinates(many(line)) readonly coordinates!: readonly Position[][];
}

@Variant(Geometry)
export class Polygon extends Geometry {
  readonly type = 'Polygon';
  @HasCoordinates(many(ring)) readonly coordinates!: readonly Position[][];
}

@Variant(Geometry)
export class MultiPolygon extends Geometry {
  readonly type = 'MultiPolygon';
  @HasCoordinates(many(many(ring))) readonly coordinates!: readonly Position[][][];
}

@Variant(Geometry)
export class GeometryCollection extends Geometry {
  readonly type = 'GeometryCollection';
  @OneOf(() => Geometry, { as: 'array' }) readonly geometries!: readonly Geometry[];
}

export const Geometries = seal(Geometry, {
  Point,
  MultiPoint,
  LineString,
  MultiLineString,
  Polygon,
  MultiPolygon,
  GeometryCollection,
});
