import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './processes';

/** The pages of the manual, the READMEs among them, by their path from the root. */
export const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
  'samples/subscriptions/README.md',
  'samples/pull-requests/README.md',
];

export function textOf(page: string): string {
  return readFileSync(join(root, page), 'utf8');
}

/** The fenced blocks of a page that are in one language. */
export function blocksOf(page: string, language: string): string[] {
  const fences = [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```$/gms)];
  return fences.filter(([, marked]) => marked === language).map(([, , code]) => code!);
}

/**
 * The TypeScript of a page as a program. A block that begins with `// name.ts` belongs to that file;
 * the others are joined into `page.ts`.
 */
export function programOf(page: string): Record<string, string> {
  const files: Record<string, string> = {};
  for (const block of blocksOf(page, 'ts')) {
    const name = /^\/\/ ([\w./-]+\.ts)\n/.exec(block)?.[1] ?? 'page.ts';
    files[name] = (files[name] ?? 'export {};\n') + block;
  }
  return files;
}

/** What a program says it prints, in its `// prints:` comments. */
export function promisedOutput(source: string): string {
  return [...source.matchAll(/\/\/ prints:(?: (.*))?$/gm)].map(([, line]) => `${line ?? ''}\n`).join('');
}
