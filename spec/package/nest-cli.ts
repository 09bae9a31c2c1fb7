import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Outcome, run, scratchFolder, userOptions, writeFiles } from '../support/processes';
import { pack, tools } from './consumer';

/** What differs between the projects that Nest's CLI builds. */
export interface Build {
  readonly type: 'commonjs' | 'module';
  /** The `plugins` of nest-cli.json. */
  readonly plugins: unknown[];
  /** The files of `src`. One is `main.ts`. */
  readonly sources: Record<string, string>;
  readonly compilerOptions?: object;
}

const node24 = join(tools, 'node24/bin/node');

/**
 * Builds a project with `nest build`, and runs it to its end. It has the packed package in its own `node_modules`,
 * where the plugins look for it, and the repository's other packages.
 */
export async function buildAndRun({ type, plugins, sources, compilerOptions }: Build): Promise<Outcome> {
  const project = writeFiles(scratchFolder('nest-build'), {
    'package.json': { name: 'service', type },
    'nest-cli.json': { compilerOptions: { plugins } },
    'tsconfig.json': {
      compilerOptions: { ...userOptions, rootDir: 'src', outDir: 'dist', ...compilerOptions },
      include: ['src'],
    },
  });
  try {
    writeFiles(join(project, 'src'), sources);
    const installed = join(project, 'node_modules/sealed-kinds');
    mkdirSync(installed, { recursive: true });
    const steps: [string, ...string[]][] = [
      ['tar', '-xzf', (await pack(project)).tarball, '--strip-components=1', '-C', installed],
      [node24, join(tools, '@nestjs/cli/bin/nest.js'), 'build'],
    ];
    for (const [program, ...args] of steps) {
      const outcome = await run(program, args, { cwd: project });
      if (!outcome.ok) return outcome;
    }
    return await run(node24, ['dist/main.js'], { cwd: project });
  } finally {
    rmSync(project, { recursive: true });
  }
}
