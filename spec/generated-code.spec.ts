// Keeps generated-code.md equal to what the generators write, so that a change to one shows in review.
// To renew it: UPDATE_GENERATED_CODE=1 npx jest --selectProjects unit --testPathPatterns generated-code
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsDate,
  IsEmail,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';
import { Source } from '../lib/support';

const FILE = join(__dirname, 'generated-code.md');
const PRETTIER = join(__dirname, '../node_modules/prettier/bin/prettier.cjs');

class Line {
  @IsString() sku!: string;
  @IsInt() @Min(1) quantity!: number;
}

@Kind()
abstract class Invoice {}

@Variant(Invoice)
class Open extends Invoice {
  readonly type = 'open';
  @IsEmail() email!: string;
  @Type(() => Date) @IsDate() issuedAt!: Date;
  @IsIn(['EUR', 'USD']) currency!: string;
  @IsOptional() @IsString() @MaxLength(200) note?: string;
  @IsArray() @ValidateNested({ each: true }) @Type(() => Line) lines!: Line[];
}

const Invoices = seal(Invoice, { open: Open });

/** A few words on a value that generated code is given. */
function describeBound(value: any): string {
  if (typeof value === 'function') return value.name || 'a function';
  if (value instanceof RegExp) return String(value);
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? `'${value}'` : String(value);
  if (Array.isArray(value)) return `[${value.map(describeBound).join(', ')}]`;
  const label = [value.where, value.code, value.key, value.name].find((it) => typeof it === 'string');
  const keys = Object.keys(value);
  const outline = `{ ${[...keys.slice(0, 3), ...(keys.length > 3 ? ['…'] : [])].join(', ')} }`;
  const name = value.constructor === Object ? outline : value.constructor.name;
  return label ? `${name} of ${label}` : name;
}

/** A section with the code that is compiled while a call runs. */
function section(title: string, call: () => unknown): string {
  const compile = jest.spyOn(Source.prototype, 'compile');
  call();
  const blocks = compile.mock.calls.map(([code], at) => {
    const bound = [...((compile.mock.contexts[at] as any).bound as Map<unknown, string>)];
    const legend = bound
      .filter(([, name]) => new RegExp(`\\${name}\\b`).test(code))
      .map(([value, name]) => `// ${name}: ${describeBound(value)}`);
    return ['```js', ...legend, code.replace(/\n\s*\n/g, '\n'), '```'].join('\n');
  });
  compile.mockRestore();
  expect([title, blocks.length > 0]).toEqual([title, true]);
  return [`## ${title}`, ...blocks].join('\n\n');
}

it('generates the code in generated-code.md for an everyday class', () => {
  const lines = [{ sku: 'a', quantity: 1 }];
  const input = { type: 'open', email: 'a@example.com', issuedAt: '2024-01-31', currency: 'EUR', note: 'n', lines };
  let invoice!: Open;
  let stored: unknown;
  const page = [
    '# Generated code',
    'What the package compiles for the classes `Open` and `Line` of [generated-code.spec.ts](generated-code.spec.ts), which\nwrites this page. `$0`, `$1` and so on are values that the code is given, and are listed above it.',
    section('Reader: `decode`', () => (invoice = Invoices.decode(input))),
    section('Writer: `encode`', () => Invoices.encode(invoice)),
    section('Printer: `stringify`', () => Invoices.stringify(invoice)),
    section('Stored writer: `toStored`', () => (stored = Invoices.toStored(invoice))),
    section('Stored reader: `fromStored`', () => Invoices.fromStored(stored)),
  ].join('\n\n');
  const formatted = execFileSync(process.execPath, [PRETTIER, '--stdin-filepath', FILE], {
    input: page,
    encoding: 'utf8',
  });
  if (process.env.UPDATE_GENERATED_CODE) writeFileSync(FILE, formatted);
  expect(formatted).toBe(readFileSync(FILE, 'utf8'));
});
