import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CREATE_MOVES_TABLE } from 'sealed-kinds';
import { peerSet, scratchOnPeers } from '../peers/sets';
import { programOf } from '../support/pages';
import { compilers, node, userOptions, writeFiles } from '../support/processes';
import { generatePrismaClient } from './postgres/prisma';
import { TestDatabase } from './support/services';

const folder = scratchOnPeers('recipes');
const database = new TestDatabase();
const recipes = programOf('docs/recipes.md');
let compilerOutput: string;

beforeAll(async () => {
  await database.create();
  await database.query(CREATE_MOVES_TABLE);
  await generatePrismaClient(folder);
  const use = readFileSync(join(__dirname, 'recipes/use.ts'), 'utf8');
  const tsconfig = { compilerOptions: { ...userOptions, rootDir: '.' }, files: ['use.ts'] };
  writeFiles(folder, { ...recipes, 'use.ts': use, 'tsconfig.json': tsconfig });
  compilerOutput = (await node([compilers['7'], '-p', folder])).output;
});
beforeEach(() => database.query('DROP TABLE IF EXISTS orders; CREATE TABLE orders (id int PRIMARY KEY, state jsonb)'));
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await database.drop();
});

it("compiles the recipes against each library's own types, Prisma's generated ones too", () => {
  expect(compilerOutput).toBe('');
});

it.each(['Drizzle on pg', 'Drizzle on postgres.js', 'Prisma', ...(peerSet ? [] : ['Mongoose', '@nestjs/cqrs'])])(
  'gives real variants by the recipe for %s',
  async (recipe) => {
    expect(await node([join(folder, 'use.js'), recipe, database.url])).toEqual({ ok: true, output: 'done' });
  },
);
