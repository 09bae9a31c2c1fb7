// Checks a GeoJSON file: node build/samples/geojson/main.js [--print] FILE
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { GeoJsons } from './features.js';
import type { GeoJson } from './geo-json.js';

const summarise: (value: GeoJson) => string = GeoJsons.matcher({
  FeatureCollection: ({ features }) => `FeatureCollection (features: ${features.length})`,
  Feature: ({ geometry }) => `Feature (${geometry ? summarise(geometry) : 'no geometry'})`,
  GeometryCollection: ({ geometries }) => `GeometryCollection (geometries: ${geometries.length})`,
  _: ({ type }) => type,
});

try {
  const { values, positionals } = parseArgs({ options: { print: { type: 'boolean' } }, allowPositionals: true });
  const [file, ...others] = positionals;
  if (file === undefined || others.length > 0) throw new Error('Usage: geojson [--print] FILE');
  const value = GeoJsons.parse(readFileSync(file));
  console.log(values.print ? JSON.stringify(GeoJsons.encode(value)) : `Valid: ${summarise(value)}`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
