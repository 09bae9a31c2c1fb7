// Compares docs/api with the built package, through API Extractor. With --update it writes the reports anew.
import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const { CompilerState, Extractor, ExtractorConfig } = createRequire(new URL('toolchains/', import.meta.url))(
  '@microsoft/api-extractor',
);
const root = fileURLToPath(new URL('../..', import.meta.url));
const packageJsonFullPath = join(root, 'package.json');
const { exports } = JSON.parse(readFileSync(packageJsonFullPath, 'utf8'));
const localBuild = process.argv.includes('--update');
mkdirSync(join(root, 'docs/api'), { recursive: true });

const entryPoints = Object.entries(exports)
  .filter(([, conditions]) => conditions.require?.types)
  .map(([entryPoint, conditions]) => ({ entryPoint, types: join(root, conditions.require.types) }));
const files = entryPoints.map(({ types }) => types);
// One program for all the entry points, since reading the peers' types takes most of the time.
let compilerState;

for (const { entryPoint, types } of entryPoints) {
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: types,
    newlineKind: 'lf',
    compiler: {
      overrideTsconfig: { compilerOptions: { module: 'nodenext', target: 'es2022', types: ['node'] }, files },
    },
    apiReport: {
      enabled: true,
      reportFileName: entryPoint.slice(2) || 'core',
      reportFolder: join(root, 'docs/api'),
      reportTempFolder: join(root, 'build/api'),
      // The types behind the public names decide what compiles, so a change to them must show too.
      includeForgottenExports: true,
    },
    messages: {
      extractorMessageReporting: { default: { logLevel: 'none' }, 'ae-undocumented': { logLevel: 'none' } },
      tsdocMessageReporting: { default: { logLevel: 'none' } },
    },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath });
  compilerState ??= CompilerState.create(config);
  const { succeeded } = Extractor.invoke(config, { localBuild, compilerState });
  if (!succeeded) {
    console.error(`The report for ${entryPoint} is stale. If the change is meant, run: npm run api:update`);
    process.exitCode = 1;
  }
}
