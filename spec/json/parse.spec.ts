import { gzipSync } from 'node:zlib';
import { DecodeError } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { defineShapes } from './support';

const { Shapes, Label } = defineShapes();
const text = '{\n"type": "label",\n"text": "Zoë 😀"\n}\n';
const utf16 = (content: string) => Buffer.from(content, 'utf16le');

describe('parse', () => {
  it.each<[string, string | Uint8Array]>([
    ['text', text],
    ['text with a byte-order mark', `\uFEFF${text}`],
    ['UTF-8', new TextEncoder().encode(text)],
    ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', utf16(`\uFEFF${text}`)],
    ['UTF-16BE', utf16(`\uFEFF${text}`).swap16()],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['a view into a larger buffer', Buffer.from(`xx${text}`).subarray(2)],
  ])('reads %s', (_, source) => expect(Shapes.parse(source)).toStrictEqual(new Label('Zoë 😀')));

  it.each<[string, unknown, string]>([
    ['PARSE_EMPTY', '', 'empty'],
    ['PARSE_EMPTY', Buffer.from('\uFEFF \r\n'), 'empty'],
    ['PARSE_ENCODING', Buffer.from('{\n"text": "Zoë"}', 'latin1'), 'not valid UTF-8 at line 2, column 12'],
    ['PARSE_ENCODING', utf16(text), 'without a byte-order mark'],
    ['PARSE_ENCODING', utf16('{}').swap16(), 'without a byte-order mark'],
    ['PARSE_ENCODING', Buffer.from('fffe00007b000000', 'hex'), 'UTF-32'],
    ['PARSE_ENCODING', utf16(`\uFEFF${text}`).subarray(0, -1), 'broken UTF-16'],
    ['PARSE_ENCODING', gzipSync(text), 'compressed'],
    ['PARSE_SYNTAX', '{"key": "hunter2', 'ends too early'],
    ['PARSE_SYNTAX', '{\r\n"key": hunter2}', 'unexpected character at line 2, column 8'],
    ['PARSE_SYNTAX', '{"key": ["hunter2",]}', 'a trailing comma at line 1, column 20'],
    ['PARSE_SYNTAX', '{\r// hunter2\r}', 'a comment at line 2, column 1'],
    ['PARSE_SYNTAX', "{'key': 1}", 'a quote other than "'],
    ['PARSE_SYNTAX', '{}\n{}', 'line 2, column 1'],
    ['PARSE_SYNTAX', '[1, -Infinity]', 'Infinity, which JSON does not have'],
    ['PARSE_SYNTAX', '```json\n{}\n```', 'a Markdown fence at line 1'],
    ['PARSE_NOT_TEXT', { type: 'blank' }, 'use decode()'],
  ])('gives %s, with the cause and without the content (%#)', (code, source, cause) => {
    const error = thrownBy(() => Shapes.parse(source as string));
    expect(error).toBeInstanceOf(DecodeError);
    expect(error).toMatchObject({ code, message: expect.stringContaining(cause), issues: [{ path: [] }] });
    expect(JSON.stringify([error.message, error.issues, String(error.cause)])).not.toContain('hunter2');
  });

  it('counts its limit in bytes', () => {
    const maxBytes = Buffer.byteLength(text);
    expect(Shapes.parse(text, { maxBytes })).toBeInstanceOf(Label);
    expect(thrownBy(() => Shapes.parse(text, { maxBytes: maxBytes - 1 })).code).toBe('PARSE_TOO_LARGE');
    expect(thrownBy(() => Shapes.parse(new Uint8Array(2 ** 28 + 1))).message).toContain(
      'maxBytes allows (268435456 bytes)',
    );
  });
});
