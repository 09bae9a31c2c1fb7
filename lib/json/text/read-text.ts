import { Buffer } from 'node:buffer';
import { types } from 'node:util';
import { DecodeError, describe } from '../../support/index.js';

const DEFAULT_MAX_BYTES = 256 * 1024 * 1024;
const RESAVE = 'Save it as UTF-8.';

class Unreadable extends Error {
  constructor(
    readonly code: string,
    readonly issue: string,
    message: string,
  ) {
    super(message);
  }
}

const wrongEncoding = (message: string): Unreadable => new Unreadable('PARSE_ENCODING', 'invalidEncoding', message);

/** Parses JSON text, or the bytes of a file. Throws a `DecodeError` that names the cause and quotes no content. */
export function readJson(source: unknown, kind: string, maxBytes = DEFAULT_MAX_BYTES): { text: string; data: unknown } {
  try {
    const text = textOf(source, maxBytes);
    return { text, data: parseText(text) };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const { code, issue, message } = error;
    throw new DecodeError(code, `The input cannot be parsed as ${kind}: ${message}`, [
      { path: [], code: issue, message },
    ]);
  }
}

function textOf(source: unknown, maxBytes: number): string {
  const bytes = types.isAnyArrayBuffer(source) ? new Uint8Array(source) : source;
  if (typeof bytes !== 'string' && !types.isUint8Array(bytes)) {
    const message = `it is ${describe(source)}, not text or bytes. For data that is already parsed, use decode().`;
    throw new Unreadable('PARSE_NOT_TEXT', 'invalidJson', message);
  }
  // Counting reads the whole text, and no unit of a string takes more than three bytes.
  if (3 * bytes.length > maxBytes && Buffer.byteLength(bytes) > maxBytes) {
    throw new Unreadable('PARSE_TOO_LARGE', 'maxBytes', `it is larger than maxBytes allows (${maxBytes} bytes).`);
  }
  const text = typeof bytes === 'string' ? bytes : decodeBytes(bytes);
  if (text.slice(0, 4).includes('\0')) {
    throw wrongEncoding(`it looks like UTF-16 or UTF-32 without a byte-order mark, or was read as UTF-8. ${RESAVE}`);
  }
  return text.replace(/^\uFEFF+/, '');
}

function decodeBytes(bytes: Uint8Array): string {
  const head = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (head === 'fffe0000' || head === '0000feff') throw wrongEncoding(`it is UTF-32. ${RESAVE}`);
  if (/^(1f8b|504b0304)/.test(head)) throw wrongEncoding('it is compressed. Unpack it first.');
  const encoding = head.startsWith('fffe') ? 'utf-16le' : head.startsWith('feff') ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_STRING_TOO_LONG') {
      throw new Unreadable(
        'PARSE_TOO_LARGE',
        'maxBytes',
        'it is larger than the longest string that Node.js can hold.',
      );
    }
    const text = new TextDecoder(encoding).decode(bytes);
    // The zero bytes are the better clue.
    if (text.slice(0, 4).includes('\0')) return text;
    const place = placeOf(text, text.indexOf('\uFFFD'));
    if (encoding !== 'utf-8') throw wrongEncoding(`it is broken UTF-16 at ${place}. ${RESAVE}`);
    throw wrongEncoding(
      `it is not valid UTF-8 at ${place}, perhaps a legacy code page such as Windows-1252. ${RESAVE}`,
    );
  }
}

function parseText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === '') throw new Unreadable('PARSE_EMPTY', 'emptyInput', 'it is empty.');
    const at = faultIn(text);
    const message = `it is not valid JSON: ${causeAt(text, at)} at ${placeOf(text, at)}.`;
    throw new Unreadable('PARSE_SYNTAX', 'invalidJson', message);
  }
}

/** Where JSON goes wrong. The engine's message may quote the text in place of a position, so this bisects for it. */
function faultIn(text: string): number {
  const faultInPrefix = (length: number): number | undefined => {
    try {
      JSON.parse(text.slice(0, length));
      return length;
    } catch (error) {
      const { message } = error as Error;
      if (message.startsWith('Unexpected end')) return length;
      const position = /JSON at position (\d+)(?: \(line \d+ column \d+\))?$/.exec(message)?.[1];
      return position === undefined ? undefined : Number(position);
    }
  };
  const stated = faultInPrefix(text.length);
  if (stated !== undefined) return stated;
  let [sound, broken] = [0, text.length];
  while (broken - sound > 1) {
    const middle = (sound + broken) >>> 1;
    if (faultInPrefix(middle) === undefined) broken = middle;
    else sound = middle;
  }
  return sound;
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

function placeOf(text: string, at: number): string {
  let [line, start] = [1, 0];
  for (const lineEnd of text.slice(0, at).matchAll(/\r\n?|\n/g))
    [line, start] = [line + 1, lineEnd.index + lineEnd[0].length];
  return `line ${line}, column ${at - start + 1}`;
}
