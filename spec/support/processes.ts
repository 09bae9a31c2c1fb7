import { execFile, type ExecFileOptions } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export const root = resolve(__dirname, '../..');

/** The compilers that the package supports. */
export const compilers = {
  '5.9': join(root, 'node_modules/ts59/bin/tsc'),
  '6.0': join(root, 'node_modules/typescript/bin/tsc'),
  '7': join(root, 'node_modules/ts7/bin/tsc'),
};

export interface Outcome {
  readonly ok: boolean;
  /** Standard output, and on failure standard error too. */
  readonly output: string;
}

/** Runs a program to its end. */
export function run(program: string, args: string[], options: ExecFileOptions = {}): Promise<Outcome> {
  return new Promise((done) => {
    execFile(program, args, { cwd: root, maxBuffer: 2 ** 26, ...options }, (error, stdout, stderr) =>
      done({ ok: !error, output: error ? `${stdout}${stderr}` || error.message : String(stdout) }),
    );
  });
}

/** Runs a script with this Node. */
export function node(args: string[], options?: ExecFileOptions): Promise<Outcome> {
  return run(process.execPath, args, options);
}

/** Writes files into a folder. Whatever is not text is written as JSON. */
export function writeFiles(folder: string, files: Record<string, string | object>): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}

/** A new folder inside the package, where 'sealed-kinds' names the built package. */
export function scratchFolder(purpose: string): string {
  mkdirSync(join(root, 'build'), { recursive: true });
  return mkdtempSync(join(root, 'build', `${purpose}-`));
}

/** The compiler options of a typical Nest project. */
export const userOptions = {
  strict: true,
  target: 'es2022',
  module: 'nodenext',
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  skipLibCheck: true,
  types: ['node'],
};
