// Builds lib/ as CommonJS and as ES modules, since entry points that import Nest need both. The code is bundled:
// loading a hundred small files would take longer than all else that importing the package does.
import { execFile } from 'node:child_process';
import { cp, readdir, rm, writeFile } from 'node:fs/promises';
import { relative, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { rollup } from 'rollup';

const MODULES = resolve('dist/modules');
const formats = { cjs: 'commonjs', esm: 'module' };

function compile(outDir, ...flags) {
  // Not `tsc`: the compilers installed for the type tests claim that name too.
  const compiler = 'node_modules/typescript/bin/tsc';
  return promisify(execFile)(process.execPath, [compiler, '-p', 'lib', '--outDir', outDir, ...flags]);
}

async function bundle() {
  const esm = ['--module', 'es2022', '--moduleResolution', 'bundler'];
  await compile(MODULES, ...esm, '--noCheck', '--declaration', 'false', '--removeComments');
  const integrations = (await readdir('lib/integrations')).map((name) => `integrations/${name}/index`);
  const entryPoints = ['index', 'testing/index', ...integrations];
  const build = await rollup({
    input: Object.fromEntries(entryPoints.map((name) => [name, `${MODULES}/${name}.js`])),
    external: (id, importer) => importer !== undefined && !id.startsWith('.') && !id.startsWith(MODULES),
    // Otherwise importing a folder's index would load all the folder.
    treeshake: { moduleSideEffects: ['reflect-metadata'] },
    // ESLint judges cycles, and `this` at the top of a file comes from TypeScript's helpers.
    onwarn: (warning, warn) => ['CIRCULAR_DEPENDENCY', 'THIS_IS_UNDEFINED'].includes(warning.code) || warn(warning),
  });
  for (const format of Object.keys(formats)) {
    await build.write({
      format,
      dir: `dist/${format}`,
      chunkFileNames: 'shared/[name].js',
      manualChunks: chunkOf,
      onlyExplicitManualChunks: true,
      hoistTransitiveImports: false,
      minifyInternalExports: false,
      generatedCode: { constBindings: true },
      esModule: true,
      plugins: format === 'cjs' ? [{ name: 'defer-pg-boss', renderChunk: deferPgBoss }] : [],
      // These are imported whole. Rollup would copy their exports, and fails on the inherited ones of pg-boss.
      interop: (id) => (['pg-boss', 'bullmq', 'typeorm'].includes(id.split('/')[0]) ? 'esModule' : 'default'),
    });
  }
  await rm(MODULES, { recursive: true });
}

/** Moves the `require` of pg-boss into the function that gives it. No one spelling does that in both formats. */
function deferPgBoss(code) {
  const [line, name] = /^const (\S+) = require\('pg-boss'\);\n/m.exec(code) ?? [];
  if (!line) return null;
  const use = `function loadPgBoss() {\n    return ${name};`;
  if (!code.includes(use)) throw new Error('lib/integrations/pg-boss/peer.ts has no loadPgBoss() to defer.');
  return code.replace(line, '').replace(use, `function loadPgBoss() {\n    return require('pg-boss');`);
}

/** All that every entry point needs goes in one file. Rollup places the rest beside the entry points that use it. */
function chunkOf(id) {
  const path = relative(MODULES, id).replaceAll(sep, '/');
  if (/^moves\/(effects\/(decorators|declarations|selection)|moves-table)\.js$/.test(path)) return 'core';
  return /^(index\.js|integrations|testing|moves\/|json\/dto)/.test(path) ? undefined : 'core';
}

async function placeDeclarations() {
  for (const [format, type] of Object.entries(formats)) {
    await cp('dist/types', `dist/${format}`, { recursive: true });
    await writeFile(`dist/${format}/package.json`, `${JSON.stringify({ type })}\n`);
  }
  await rm('dist/types', { recursive: true });
}

await rm('dist', { recursive: true, force: true });
try {
  await Promise.all([bundle(), compile('dist/types', '--emitDeclarationOnly')]);
  // Not before: `cp` fails where the bundler makes a folder at the same moment.
  await placeDeclarations();
} catch (error) {
  console.error(error.stdout || error);
  process.exitCode = 1;
}
