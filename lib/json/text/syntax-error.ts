import { Buffer } from 'node:buffer';
import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';

// The parser keeps an object for each open bracket, so a text of nothing but brackets could exhaust the heap.
const MAX_DEPTH = 100_000;
// Without these buffers, the tokenizer collects a token in an array with one element for each character.
const BUFFERS = { stringBufferSize: 65_536, numberBufferSize: 65_536 };

/** Says what is wrong with a text that `JSON.parse` refused, and where, without quoting it. */
export function describeSyntaxError(text: string): string | undefined {
  const at = findSyntaxError(text);
  return at === undefined ? undefined : `${causeAt(text, at)} at ${lineAndColumn(text, at)}`;
}

/** The index of the first syntax error, or nothing where there is none within `MAX_DEPTH` levels. */
export function findSyntaxError(text: string): number | undefined {
  const bytes = Buffer.from(text);
  const [tokenizer, parser] = [new Tokenizer(BUFFERS), new TokenParser()];
  let depth = 0;
  let refusedToken: number | undefined;
  // The parser builds the value, which nobody reads: keep its arrays empty and its objects at one key.
  parser.onValue = ({ parent }) => void (Array.isArray(parent) && parent.pop());
  tokenizer.onToken = ({ token, offset }) => {
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) depth++;
    if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) depth--;
    refusedToken = offset;
    parser.write({ token, value: '' });
    refusedToken = undefined;
  };

  // The tokenizer's errors have their position only in their wording. Fed byte by byte, it throws at the culprit.
  const chunk = new Uint8Array(1);
  let at = 0;
  try {
    for (; at < bytes.length; at++) {
      if (depth > MAX_DEPTH) return undefined;
      chunk[0] = bytes[at] as number;
      tokenizer.write(chunk);
    }
    tokenizer.end();
  } catch {
    return bytes.toString('utf8', 0, refusedToken ?? at).length;
  }
  return parser.isEnded ? undefined : text.length;
}

function causeAt(text: string, at: number): string {
  const found = text[at];
  if (found === undefined) return 'it ends too early';
  if (found === '/' || found === '#') return 'a comment';
  if (found === '`') return 'a Markdown fence';
  const word = /^(NaN|Infinity|undefined|None|True|False)/.exec(text.slice(at, at + 9))?.[0];
  if (word) return `${word}, which JSON does not have,`;
  if (/['“”‘’]/.test(found)) return 'a quote other than "';
  if (/[\]}]/.test(found) && text.slice(0, at).trimEnd().endsWith(',')) return 'a trailing comma';
  if (found < ' ') return 'a line break or control character that is not escaped';
  return /\s/.test(found) ? 'a space that JSON does not allow' : 'an unexpected character';
}

/** The position of an index, as an editor shows it. */
export function lineAndColumn(text: string, at: number): string {
  let [line, start] = [1, 0];
  for (const lineEnd of text.slice(0, at).matchAll(/\r\n?|\n/g))
    [line, start] = [line + 1, lineEnd.index + lineEnd[0].length];
  return `line ${line}, column ${at - start + 1}`;
}
