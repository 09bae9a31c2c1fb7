import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAndRun } from './nest-cli';

const folder = join(__dirname, 'graphql-plugin');
const sources = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

describe.each(['module', 'commonjs'] as const)("built with GraphQL's CLI plugin, as %s", (type) => {
  let types: Record<string, string>;
  let answer: unknown;

  beforeAll(async () => {
    const options = { introspectComments: true, esmCompatible: type === 'module' };
    const { ok, output } = await buildAndRun({ type, plugins: [{ name: '@nestjs/graphql', options }], sources });
    // A warning would come first.
    if (!ok || !output.startsWith('{')) throw new Error(output);
    ({ types, answer } = JSON.parse(output));
  });

  it('starts, and takes and gives kinds and Secrets', () => {
    expect(answer).toEqual({
      data: {
        pay: { type: 'card', cents: 5, day: 'Monday', network: 'VISA', others: { home: { town: 'Ely' } } },
        order: {
          payments: [
            { __typename: 'Transfer', cents: 1 },
            { __typename: 'Cash', cents: 2 },
          ],
        },
        change: 'v Cash',
      },
    });
  });

  it('has Secrets in inputs alone, and nothing hidden or private in results', () => {
    const results = Object.values(types).filter((text) => !/\binput \w+/.test(text));
    expect(results.join()).not.toMatch(/token|codes|voucher|ledger|attempts:/);
    expect(types.CardInput).toContain('token: String!');
    expect(types.NewTransfer).toContain('codes: [String!]!');
    expect(types.NewOrder).toContain('voucher: String');
  });

  it('lists each kind and variant once on each side', () => {
    expect(
      Object.keys(types)
        .filter((name) => /Payment|Card|Transfer|Cash/.test(name))
        .sort(),
    ).toEqual([
      'Card',
      'CardInput',
      'Cash',
      'CashInput',
      'NewTransfer',
      'Payment',
      'PaymentInput',
      'PaymentUnion',
      'Transfer',
    ]);
    expect(types.PaymentUnion).toMatch(/= Card \| Transfer \| Cash$/);
  });

  it('keeps the comments, on both sides', () => {
    for (const name of ['Payment', 'PaymentUnion', 'PaymentInput']) expect(types[name]).toContain('A way to pay.');
    for (const name of ['Card', 'CardInput']) expect(types[name]).toMatch(/Paid by card\..*Where the bill goes\./);
    for (const name of ['Card', 'CardInput', 'Cash', 'CashInput', 'NewTransfer'])
      expect(types[name]).toContain('The amount.');
    for (const name of ['Order', 'NewOrder']) expect(types[name]).toContain('How it is paid.');
    expect(types.CardInput).toContain("From the card's issuer.");
    expect(types.NewTransfer).toContain('One for each signatory.');
  });
});
