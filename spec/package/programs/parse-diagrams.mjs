// Reads state diagrams with Mermaid's own parser, and prints the states and edges that it found.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

const fromTools = createRequire(new URL('../toolchains/', import.meta.url));
const { JSDOM } = fromTools('jsdom');
const { window } = new JSDOM('');
Object.assign(globalThis, { window, document: window.document });
const { default: mermaid } = await import(pathToFileURL(fromTools.resolve('mermaid')));

// While it parses, Mermaid keeps each entity code in this form.
const text = (label) => label.replace(/ﬂ°°(\d+)¶ß/g, (_, code) => String.fromCodePoint(code)).replace('\u200b', '');

const found = [];
for (const diagram of JSON.parse(process.argv[2])) {
  await mermaid.parse(diagram);
  const { db } = await mermaid.mermaidAPI.getDiagramFromText(diagram);
  const states = db.getStates();
  const nodes = new Map(db.getData().nodes.map((node) => [node.id, node]));
  const name = (id) => text(nodes.get(id).label?.toString() ?? id);
  found.push({
    states: [...states.keys()].map(name),
    parents: [...nodes.values()].flatMap(({ id, parentId }) => (parentId ? [[name(id), name(parentId)]] : [])),
    edges: db.getRelations().map(({ id1, id2, relationTitle }) => [name(id1), text(relationTitle ?? ''), name(id2)]),
  });
}
console.log(JSON.stringify(found));
