/** One thing that the page tells its reader to do. */
export type Step =
  | { readonly action: 'write'; readonly file: string; readonly text: string }
  | { readonly action: 'edit'; readonly file: string; readonly changes: Change[] }
  | { readonly action: 'run'; readonly command: string }
  | { readonly action: 'try'; readonly command: string; readonly shown: string };

/** Whole lines of a file, and what they become. */
export interface Change {
  readonly before: string;
  readonly after: string;
}

/**
 * A page's steps, by heading. A section that shows no output has nothing to check, so it joins the next.
 * A block that a reader could not follow is an error.
 */
export function sectionsOf(page: string): { title: string; steps: Step[] }[] {
  const sections = [];
  const waiting: Step[] = [];
  for (const section of page.split(/^## /m)) {
    for (const [, language, code] of section.matchAll(/^```(\w*)\n(.*?)^```$/gms)) {
      waiting.push(...stepsOf(language!, code!));
    }
    if (waiting.some(({ action }) => action === 'try')) {
      sections.push({ title: section.slice(0, section.indexOf('\n')), steps: waiting.splice(0) });
    }
  }
  if (waiting.length > 0) throw new Error('The page ends with steps whose outcome it does not show.');
  return sections;
}

function stepsOf(language: string, code: string): Step[] {
  if (language === 'sh') return linesOf(code).map((command) => ({ action: 'run', command }));
  if (language === 'console') return code.split(/^\$ /m).slice(1).map(attemptOf);
  const [, file, body] = /^ ?\/\/ (\S+\.ts)\n(.*)$/s.exec(code) ?? [];
  if (file && language === 'ts') return [{ action: 'write', file, text: code }];
  if (file && language === 'diff') return [{ action: 'edit', file, changes: body!.split(/^@@\n/m).map(changeOf) }];
  throw new Error(`This block is neither a command nor a named file:\n${code}`);
}

function attemptOf(text: string): Step {
  const [command, ...shown] = linesOf(text);
  if (shown.length === 0) throw new Error(`The page shows no output for: ${command}`);
  return { action: 'try', command: command!, shown: shown.join('\n') };
}

function changeOf(hunk: string): Change {
  const without = (sign: string) =>
    linesOf(hunk)
      .filter((line) => !line.startsWith(sign))
      .map((line) => `\n${line.slice(1)}`)
      .join('');
  return { before: `${without('+')}\n`, after: `${without('-')}\n` };
}

const linesOf = (text: string) => text.trimEnd().split('\n');
