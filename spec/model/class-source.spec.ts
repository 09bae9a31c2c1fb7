import { transformSync as swc } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';
import ts from 'typescript';
import { declaredKeysOf, fieldStyleOf, needsArguments } from '../../lib/model';

const SOURCE = `class Card {
  // A brace in a comment: }
  static count = 0;
  #pin = 1;
  label!: string;
  retries = 3;
  constructor(readonly id: string) {}
  check(text: string, other = '}') {
    let local;
    local = /[{'"]/.test(text) ? \`{\${other}\` : text.length / 2;
    return local ?? this.#pin;
  }
}`;

const tsc = (target: ts.ScriptTarget, useDefineForClassFields: boolean) =>
  ts.transpile(SOURCE, { target, useDefineForClassFields });
const load = (code: string) => new Function(`${code}; return Card;`)();

describe('the fields in the source of a class', () => {
  it.each([
    ['TypeScript', () => tsc(ts.ScriptTarget.ES2022, true)],
    ['TypeScript for an older target', () => tsc(ts.ScriptTarget.ES2020, true)],
    ['a minifying esbuild', () => esbuild(SOURCE, { loader: 'ts', target: 'es2022', minify: true }).code],
    ['esbuild for an older target', () => esbuild(SOURCE, { loader: 'ts', target: 'es2020' }).code],
    [
      'SWC for an older target',
      () =>
        swc(SOURCE, {
          jsc: { parser: { syntax: 'typescript' }, target: 'es2020', transform: { useDefineForClassFields: true } },
        }).code,
    ],
  ])('are all found as %s defines them', (_, compile) => {
    const Card = load(compile());
    expect([fieldStyleOf(Card), [...declaredKeysOf(Card)].sort()]).toEqual(['defines', ['id', 'label', 'retries']]);
  });

  it.each([ts.ScriptTarget.ES2020, ts.ScriptTarget.ES2022])(
    'are known to be incomplete where they are assigned',
    (target) => {
      const Card = load(tsc(target, false));
      const found = ['id', 'label', 'retries'].filter((key) => declaredKeysOf(Card).has(key));
      expect([fieldStyleOf(Card), found]).toEqual(['assigns', ['id', 'retries']]);
    },
  );

  it('are found after templates that nest, whatever text those hold', () => {
    const Card = load(
      "class Card { a = `${[1].map((n) => `it's ${n} :) //`)} \\` $`; b; show() { return `${`}`}`; } c; }",
    );
    expect([...declaredKeysOf(Card)]).toEqual(['a', 'b', 'c']);
  });

  it('are known to be incomplete below a base class that copies in whatever it is given', () => {
    const base = 'class Base { constructor(fields = {}) { Object.assign(this, fields); } }';
    expect(fieldStyleOf(load(`${base} class Card extends Base { type = 'card'; }`))).toBe('assigns');
  });

  it('say nothing where there are none', () => {
    expect(fieldStyleOf(class {})).toBe('unknown');
  });
});

it.each([
  ['Object.assign(this, fields);', false],
  ['if (fields) { Object.assign(this, fields); }', false],
  ['this.retries = 3; this.id = fields?.id ?? 0;', false],
  ['Object.assign(this, fields); this.total = this.price * 2;', true],
  ['Object.assign(this, fields); Object.freeze(this);', true],
  ['this.id = fields.id;', true],
  ['this.fields = fields;', true],
  ['', true],
])('tells whether constructor(fields) { %s } needs its argument', (body, needs) => {
  expect(
    needsArguments(load(`class Card { constructor(fields) { ${body} } read(fields) { return fields.id; } }`)),
  ).toBe(needs);
});
