import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Feature, GeoJsons } from '../../samples/geojson/features';
import { Point } from '../../samples/geojson/geometries';
import { thrownBy } from '../support/errors';

const root = join(__dirname, '../..');
const data = join(root, '../shared/data/geojson');
const point = { type: 'Point', coordinates: [13.4, 52.5] };

describe('the GeoJSON sample', () => {
  const folder = mkdtempSync(join(tmpdir(), 'geojson-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function check(content: string | Buffer, ...flags: string[]) {
    writeFileSync(join(folder, 'map.geojson'), content);
    const args = [join(root, 'build/samples/geojson/main.js'), ...flags, join(folder, 'map.geojson')];
    return spawnSync(process.execPath, args, { encoding: 'utf8' });
  }

  it('builds real instances and keeps foreign members', () => {
    const input = { type: 'Feature', title: 'Berlin', geometry: { ...point, crs: null }, properties: null };
    const feature = GeoJsons.expect(GeoJsons.decode(input), Feature);
    expect(feature.geometry).toBeInstanceOf(Point);
    expect(GeoJsons.encode(feature)).toEqual(input);
  });

  it('refuses a geometry where a feature belongs, and the reverse', () => {
    const feature = { type: 'Feature', geometry: null, properties: null };
    expect(thrownBy(() => GeoJsons.decode({ type: 'FeatureCollection', features: [point] })).message).toContain(
      'features[0].type',
    );
    expect(thrownBy(() => GeoJsons.decode({ ...feature, geometry: feature })).message).toContain('geometry.type');
  });

  it('checks a file named on the command line', () => {
    expect(check(Buffer.from(`\uFEFF${JSON.stringify(point)}`, 'utf16le'))).toMatchObject({
      status: 0,
      stdout: 'Valid: Point\n',
    });
    expect(JSON.parse(check(JSON.stringify(point), '--print').stdout)).toEqual(point);
    const open = check('{ "type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1]]] }');
    expect(open).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('coordinates[0] must end where it starts'),
    });
  });
});

(existsSync(data) ? describe : describe.skip)('on the public GeoJSON files', () => {
  const read = (folder: string) =>
    readdirSync(join(data, folder)).map((name) => [name, readFileSync(join(data, folder, name))] as const);

  it('accepts all 22 valid ones and encodes them back unchanged', () => {
    expect(read('valid')).toHaveLength(22);
    for (const [, bytes] of read('valid'))
      expect(GeoJsons.encode(GeoJsons.parse(bytes))).toEqual(JSON.parse(String(bytes)));
  });

  it('refuses all 28 invalid ones at the member that their name blames', () => {
    const blames: [RegExp, string][] = [
      [/bbox/, 'bbox'],
      [/id_type/, 'id'],
      [/type/, 'type'],
      [/properties/, 'properties'],
      [/coordinates|depth|mislabeled/, 'coordinates'],
      [/featurecollection/, 'features'],
      [/geometrycollection/, 'geometries'],
      [/feature/, 'geometry'],
    ];
    expect(read('invalid')).toHaveLength(28);
    for (const [name, bytes] of read('invalid')) {
      const paths = thrownBy(() => GeoJsons.parse(bytes)).issues.flatMap(({ path }: any) => path);
      expect([name, paths]).toEqual([name, expect.arrayContaining([blames.find(([sign]) => sign.test(name))![1]])]);
    }
  });
});
