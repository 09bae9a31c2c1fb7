import { join } from 'node:path';
import fc from 'fast-check';
import { declareMachine } from '../support/kinds';
import { blocksOf, pages } from '../support/pages';
import { node } from '../support/processes';
import { declareNested } from '../transition/nested-machine';

async function parse(diagrams: string[]): Promise<{ states: string[]; edges: string[][]; parents: string[][] }[]> {
  const { ok, output } = await node([join(__dirname, 'programs/parse-diagrams.mjs'), JSON.stringify(diagrams)]);
  expect(ok || output).toBe(true);
  return JSON.parse(output);
}

const oddNames = [
  ...[
    'plain',
    'invoice.paid',
    'two words',
    'a-b',
    '404',
    '',
    ' ',
    'é',
    '日本',
    '🚀',
    '_0',
    '__proto__',
    'constructor',
    'toString',
  ],
  ...[
    'a"b',
    'a:b',
    'a;b',
    '#35;',
    'a\nb --> c',
    '[*]',
    '-->',
    '--',
    '%% note',
    '%%{init: {}}%%',
    '{',
    '}',
    '<b>x</b>',
    '**a**',
  ],
  ...['state', 'State', 'note', 'end', 'class', 'classDef', 'style', 'scale', 'click', 'href', 'default', 'as', 'hide'],
  ...[
    'direction',
    'direction LR',
    'redirection',
    'TB',
    'accTitle',
    'accDescr',
    'root',
    'root_start',
    'stateDiagram',
    'a:::b',
  ],
  ...[
    '<<fork>>',
    'clicked',
    'default_plan',
    'notes',
    'stateless',
    'stylesheet',
    'style:a#b;',
    'left',
    'fork',
    'choice',
  ],
];

it('draws any tag and any event as itself, for Mermaid’s own parser', async () => {
  const names = [...new Set([...oddNames, ...fc.sample(fc.string({ minLength: 2 }), { seed: 1, numRuns: 40 })])];
  const eventOf = (name: string) => (name === 'constructor' ? 'go' : name);
  const diagrams = names.map((name) =>
    declareMachine({
      first: { on: { [eventOf(name)]: name } },
      [name]: { on: { back: 'tb' } },
      tb: { on: { go: name } },
    })
      .seal()
      .toMermaid(),
  );
  const found = (await parse(diagrams)).map(({ states, edges }) => ({ states: states.sort(), edges: edges.sort() }));
  const expected = names.map((name) => ({
    states: ['first', name, 'tb'].sort(),
    edges: [
      ['first', eventOf(name), name],
      [name, 'back', 'tb'],
      ['tb', 'go', name],
    ].sort(),
  }));
  expect(found).toEqual(expected);
});

it('draws any inner kind as a composite state, for Mermaid’s own parser', async () => {
  // A key that looks like a number would be declared before its kind.
  const names = oddNames.filter((name) => name !== '404');
  const asKind = names.map((name) => ({
    [name]: { on: { stop: 'last' }, guards: { stop: () => true }, timeout: { event: 'stop', after: 5000 } },
    first: { inside: name },
    last: {},
  }));
  const asState = names.map((name) => ({ Busy: {}, [name]: { inside: 'Busy', on: { stop: 'last' } }, last: {} }));
  const found = await parse([...asKind, ...asState].map((parts) => declareNested(parts).seal().toMermaid()));
  expect(found.map(({ edges, parents }) => ({ edges, parents }))).toEqual([
    ...names.map((name) => ({ edges: [[name, 'stop [guarded] (after 5 s)', 'last']], parents: [['first', name]] })),
    ...names.map((name) => ({ edges: [[name, 'stop', 'last']], parents: [[name, 'Busy']] })),
  ]);
});

it('has only diagrams in the manual that Mermaid reads', async () => {
  const found = await parse(pages.flatMap((page) => blocksOf(page, 'mermaid')));
  expect(found.length).toBeGreaterThan(0);
  for (const { edges } of found) expect(edges.length).toBeGreaterThan(0);
});
