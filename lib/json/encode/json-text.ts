// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/;

/** Up to this length, a loop over the characters is faster than a regular expression. */
const SHORT = 12;

/** A string as JSON spells it, without the quotes. */
export function escapeText(text: string): string {
  return (text.length > SHORT ? NEEDS_ESCAPE.test(text) : needsEscape(text)) ? JSON.stringify(text).slice(1, -1) : text;
}

function needsEscape(text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x20 || code === 0x22 || code === 0x5c || code >= 0xd800) return true;
  }
  return false;
}

/** A number as JSON spells it. */
export function printNumber(value: number): string {
  return Number.isFinite(value) ? `${value}` : 'null';
}
