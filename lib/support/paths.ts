/** A key from outside, cut short for a message. */
export function shorten(key: string): string {
  return JSON.stringify(key.length > 60 ? `${key.slice(0, 60)}…` : key).slice(1, -1);
}

/** A path as a program would write it: `items[0].name`. The middle of a long one is left out. */
export function formatPath(path: readonly (string | number)[]): string {
  if (path.length > 16) return `${formatPath(path.slice(0, 8))} … ${formatPath(path.slice(-8))}`;
  const steps = path.map((key) =>
    typeof key === 'number' ? `[${key}]` : /^[A-Za-z_$][\w$]*$/.test(key) ? `.${shorten(key)}` : `["${shorten(key)}"]`,
  );
  return steps.join('').replace(/^\./, '');
}
