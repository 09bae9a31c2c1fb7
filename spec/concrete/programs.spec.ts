import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { runProject } from './project';

const programs = join(__dirname, 'programs');

function byTsc(file: string, module = ts.ModuleKind.CommonJS, legacy = true): string {
  const compilerOptions = {
    module,
    target: ts.ScriptTarget.ES2022,
    experimentalDecorators: legacy,
    emitDecoratorMetadata: legacy,
  };
  return ts.transpileModule(readFileSync(join(programs, file), 'utf8'), { compilerOptions }).outputText;
}

describe.each([
  ['commonjs', ts.ModuleKind.CommonJS],
  ['module', ts.ModuleKind.ES2022],
])('a variant and a concrete that import each other (%s)', (type, module) => {
  it.each(['binance', 'binance-market'])('load and resolve with %s first', (first) => {
    const sources = readdirSync(join(programs, 'cycle'));
    const files = Object.fromEntries(
      sources.map((file) => [file.replace(/ts$/, 'js'), byTsc(`cycle/${file}`, module)]),
    );
    const preload = [type === 'module' ? '--import' : '--require', `./${first}.js`];
    expect(runProject({ ...files, 'package.json': JSON.stringify({ type }) }, [...preload, 'main.js'])).toBe(
      'Binance in eu',
    );
  });
});

it('under esbuild, minified, a missing token is reported and an explicit one works', () => {
  const flags = [
    '--loader=ts',
    '--format=cjs',
    '--minify',
    '--tsconfig-raw={"compilerOptions":{"experimentalDecorators":true}}',
  ];
  const input = readFileSync(join(programs, 'no-metadata.ts'));
  const main = execFileSync(require.resolve('esbuild/bin/esbuild'), flags, { input, encoding: 'utf8' });
  expect(runProject({ 'main.js': main }, ['main.js']).split('\n')).toEqual([
    'RESOLVE_MISSING_METADATA',
    '{"config":{"key":"k"},"value":{"config":{"key":"k"}}}',
  ]);
});

it('@SetUp works as a standard decorator, and InjectVariant as a plain call', () => {
  const main = byTsc('standard-decorators.ts', ts.ModuleKind.CommonJS, false);
  expect(JSON.parse(runProject({ 'main.js': main }, ['main.js']))).toEqual({ value: {}, ready: true });
});

it('memory stays flat over a million resolves of dropped values', () => {
  const bytesPerResolve = Number.parseFloat(runProject({ 'main.js': byTsc('million.ts') }, ['--expose-gc', 'main.js']));
  // Keeping even the smallest object would cost 24.
  expect(bytesPerResolve).toBeLessThan(12);
});
