import { transformSync as swc } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';
import ts from 'typescript';
import { takesArguments, tokensOf } from '../../lib/model/class-source';
import { declaredKeysOf, fieldStyleOf, needsArguments, usesPrivateFields } from '../../lib/model';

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

describe('a comment, a string or a name changes nothing', () => {
  const DECOYS = [
    'this.token = 1',
    '_define_property(this, "token", 1)',
    'this.#token',
    '__classPrivateFieldGet(this, token)',
    'Object.assign(this, fields)',
    'super(1)',
    'constructor(fields) {',
  ];
  const HIDING_PLACES = [
    (text: string) => `// ${text}\n`,
    (text: string) => `/* ${text} */`,
    (text: string) => `log('${text}');`,
    (text: string) => `log(\`\${1} ${text}\`);`,
    (text: string) => `if (1) /[${text}]/.test('');`,
  ];
  const factsOf = (code: string) => {
    const Card = load(`const log = () => {}; class Base { constructor(id) { if (id === 0) throw id; } }
      class Card extends Base { user; constructor(...args) { super(...args); ${code} } }`);
    return [[...declaredKeysOf(Card)], fieldStyleOf(Card), needsArguments(Card), usesPrivateFields(new Card())];
  };

  it.each(DECOYS)('where it says %s', (decoy) => {
    for (const hide of HIDING_PLACES) expect(factsOf(hide(decoy))).toEqual([['user'], 'defines', true, false]);
  });

  it.each([
    'const privateFields = [], private_field = () => {}; private_field(this);',
    'this._classPrivateFieldCount?.();',
    'const my_define_property = log; my_define_property(this, "token");',
    'class Other { token; reset() { this.token = 1; } }',
    'const other = { reset() { this.token = 1; } };',
  ])('where the code is %s', (code) => expect(factsOf(code)).toEqual([['user'], 'defines', true, false]));

  it('where a static member has the name of a key', () => {
    const Card = load('class Card { user; static token = 1; static { this.key = 1; } static set() { this.pin = 1; } }');
    expect([...declaredKeysOf(Card)]).toEqual(['user']);
  });

  it('where a key has the name of the parameter', () => {
    const body = 'Object.assign(this, fields); log({ fields: 1 }.fields, "fields.id"); // this.total';
    expect(needsArguments(load(`class Card { constructor(fields) { ${body}\n } }`))).toBe(false);
  });
});

it.each([
  ['TypeScript', () => tsc(ts.ScriptTarget.ES2022, true)],
  ['TypeScript for an older target', () => tsc(ts.ScriptTarget.ES2020, true)],
  ['SWC', () => swc(SOURCE, { jsc: { parser: { syntax: 'typescript' }, target: 'es2020' } }).code],
])('finds the #private fields that %s writes', (_, compile) => {
  expect(usesPrivateFields(new (load(compile()))('a'))).toBe(true);
});

it('refuses a class whose source the parser does not know', () => {
  class Future {}
  const { toString } = Function.prototype;
  const spy = jest.spyOn(Function.prototype, 'toString').mockImplementation(function (this: unknown) {
    return this === Future ? 'class Future { a = 1 |> f(%); }' : toString.call(this);
  });
  try {
    expect(() => declaredKeysOf(Future)).toThrow(expect.objectContaining({ code: 'CLASS_UNREADABLE' }));
  } finally {
    spy.mockRestore();
  }
});

it('gives the tokens of any sort of function, and none where there is no source', () => {
  const { get } = Object.getOwnPropertyDescriptor(load('const Card = { get a() { /* b */ } }'), 'a')!;
  const method = load('class Card { #a() {} static of = new Card().#a }').of;
  expect([get, method, load('const Card = (a) => /[)]/'), Math.max].map((code) => tokensOf(code).join(' '))).toEqual([
    'get a ( ) { }',
    '#a ( ) { }',
    '( a ) => /[)]/',
    '',
  ]);
  expect(takesArguments(Date.now)).toBe(false);
});
