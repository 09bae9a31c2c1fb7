import { join } from 'node:path';
import ts from 'typescript';
import transform from 'typia/lib/transform';
import { compare } from '../measure';
import { type Invoice, invoices, Invoices } from '../subjects/everyday';
import { warmWithOtherKinds } from '../subjects/generated';

const source = join(__dirname, '../../../../spec/bench/subjects/typia-invoices.ts');
const program = ts.createProgram([source], {
  strict: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2022,
  types: [],
});
const addDiagnostic = ({ messageText }: ts.Diagnostic): never => {
  throw new Error(ts.flattenDiagnosticMessageText(messageText, '\n'));
};
const write = (_name: string, code: string) => ts.sys.writeFile(join(__dirname, '../subjects/typia-invoices.js'), code);
program.emit(undefined, write, undefined, false, { before: [transform(program, {}, { addDiagnostic })] });
const typia = require('../subjects/typia-invoices');

warmWithOtherKinds();
const inputs = invoices(300);
const asData = (result: unknown) => JSON.parse(JSON.stringify(result));

function decodeWithTypia(input: unknown) {
  const invoice = typia.checkAndCopy(input);
  invoice.issuedAt = new Date(invoice.issuedAt);
  return invoice;
}

compare(
  'decode of an everyday class',
  { name: 'decode', inputs, run: (input) => Invoices.decode(input), view: asData },
  { name: 'typia’s assertClone, then new Date', inputs, run: decodeWithTypia, view: asData },
);

// Joined strings stay in pieces until something reads them, as sending does.
const sent = (text: string) => (Buffer.byteLength(text), text);
const values = inputs.map((input) => Invoices.decode(input));
compare(
  'stringify',
  { name: 'stringify', inputs: values, run: (value: Invoice) => sent(Invoices.stringify(value)), view: JSON.parse },
  { name: 'typia’s stringify of plain data', inputs, run: (input) => sent(typia.stringify(input)), view: JSON.parse },
);
