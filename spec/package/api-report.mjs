// Compares docs/api with the built package, through API Extractor. With --update it writes the reports anew.
import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const { Extractor, ExtractorConfig } = createRequire(new URL('toolchains/', import.meta.url))(
  '@microsoft/api-extractor',
);
const root = fileURLToPath(new URL('../..', import.meta.url));
const packageJsonFullPath = join(root, 'package.json');
const { exports } = JSON.parse(readFileSync(packageJsonFullPath, 'utf8'));
const localBuild = process.argv.includes('--update');
mkdirSync(join(root, 'docs/api'), { recursive: true });

for (const [entryPoint, conditions] of Object.entries(exports)) {
  if (!conditions.require) continue;
  const types = join(root, conditions.require.types);
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: types,
    newlineKind: 'lf',
    compiler: {
      overrideTsconfig: { compilerOptions: { module: 'nodenext', target: 'es2022', types: ['node'] }, files: [types] },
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
  const { succeeded } = Extractor.invoke(ExtractorConfig.prepare({ configObject, packageJsonFullPath }), {
    localBuild,
  });
  if (!succeeded) {
    console.error(`The report for ${entryPoint} is stale. If the change is meant, run: npm run api:update`);
    process.exitCode = 1;
  }
}
