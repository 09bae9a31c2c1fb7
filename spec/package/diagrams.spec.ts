import { join } from 'node:path';
import fc from 'fast-check';
import { declareMachine } from '../support/kinds';
import { blocksOf, pages } from '../support/pages';
import { node } from '../support/processes';

async function parse(diagrams: string[]): Promise<{ states: string[]; edges: string[][] }[]> {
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

it('has only diagrams in the manual that Mermaid reads', async () => {
  const found = await parse(pages.flatMap((page) => blocksOf(page, 'mermaid')));
  expect(found.length).toBeGreaterThan(0);
  for (const { edges } of found) expect(edges.length).toBeGreaterThan(0);
});
