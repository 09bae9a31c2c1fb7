import { Buffer } from 'node:buffer';
import { types } from 'node:util';
import { DecodeError, describe } from '../../support/index.js';
import { describeSyntaxError, lineAndColumn } from './syntax-error.js';

const DEFAULT_MAX_BYTES = 256 * 1024 * 1024;
const ENCODING_BY_BOM: Partial<Record<string, string>> = { fffe: 'utf-16le', feff: 'utf-16be' };
const WIDE_ENCODINGS = 'UTF-16 without a byte-order mark, UTF-32';
const RESAVE = 'Save it as UTF-8.';

/** The code of the one issue that each error has. */
const ISSUE_CODES = {
  PARSE_NOT_TEXT: 'invalidJson',
  PARSE_TOO_LARGE: 'maxBytes',
  PARSE_ENCODING: 'invalidEncoding',
  PARSE_EMPTY: 'emptyInput',
  PARSE_SYNTAX: 'invalidJson',
};

type Fail = (code: keyof typeof ISSUE_CODES, message: string) => never;

/** Parses JSON text, or the bytes of a file. Throws a `DecodeError` that names the cause and quotes no content. */
export function readJson(source: unknown, name: string, maxBytes = DEFAULT_MAX_BYTES): { text: string; data: unknown } {
  const fail: Fail = (code, message) => {
    const issues = [{ path: [], code: ISSUE_CODES[code], message }];
    throw new DecodeError(code, `The input cannot be parsed as ${name}: ${message}`, issues);
  };
  const input = types.isAnyArrayBuffer(source) ? new Uint8Array(source) : source;
  if (typeof input !== 'string' && !types.isUint8Array(input)) {
    fail(
      'PARSE_NOT_TEXT',
      `it is ${describe(source)}, not text or bytes. For data that is already parsed, use decode().`,
    );
  }
  // Counting bytes reads the whole string. One UTF-16 unit takes at most three, so a short string needs no count.
  if (3 * input.length > maxBytes && Buffer.byteLength(input) > maxBytes) {
    fail('PARSE_TOO_LARGE', `it is larger than maxBytes allows (${maxBytes} bytes).`);
  }
  const text = (typeof input === 'string' ? input : decodeBytes(input, fail)).replace(/^\uFEFF+/, '');
  return { text, data: parseText(text, fail) };
}

function decodeBytes(input: Uint8Array, fail: Fail): string {
  const encoding = ENCODING_BY_BOM[Buffer.from(input.subarray(0, 2)).toString('hex')] ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(input);
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_STRING_TOO_LONG') {
      fail('PARSE_TOO_LARGE', 'it is larger than the longest string that Node.js can hold.');
    }
    if (encoding !== 'utf-8') fail('PARSE_ENCODING', `it is broken UTF-16. ${RESAVE}`);
    const lossy = Buffer.from(input)
      .toString()
      .replace(/^\uFEFF/, '');
    const position = lineAndColumn(lossy, lossy.indexOf('\uFFFD'));
    const causes = `a legacy code page such as Windows-1252, ${WIDE_ENCODINGS} or a compressed file`;
    fail('PARSE_ENCODING', `it is not valid UTF-8 at ${position}, perhaps ${causes}. ${RESAVE}`);
  }
}

function parseText(text: string, fail: Fail): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === '') fail('PARSE_EMPTY', 'it is empty.');
    // ASCII in a wider encoding is valid UTF-8, so the decoder cannot refuse it.
    if (text.slice(0, 4).includes('\0')) {
      fail('PARSE_ENCODING', `it has NUL characters, so may be ${WIDE_ENCODINGS} or UTF-16 read as UTF-8. ${RESAVE}`);
    }
    const detail = describeSyntaxError(text);
    fail('PARSE_SYNTAX', detail ? `it is not valid JSON: ${detail}.` : 'it is not valid JSON.');
  }
}
