import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import tseslint from 'typescript-eslint';

const base = ['support', 'codec-runtime', 'registry', 'model'];
const features = ['value', 'json', 'stored-form', 'match', 'concrete', 'transition'];
const belowSeal = [...base, ...features];
const peersOf = {
  nest: ['@nestjs/.*', 'rxjs'],
  graphql: ['@nestjs/.*', 'rxjs', 'graphql'],
  typeorm: ['typeorm'],
  postgres: [],
  'pg-boss': ['pg-boss'],
  bullmq: ['bullmq'],
};
const integrations = Object.keys(peersOf);
const storing = [...belowSeal, 'columns', 'moves'];
const folders = [...storing, 'testing', 'integrations', ...integrations];

/** These readers and writers call one another because the data that they follow nests. */
const recursiveByNature = ['json/decode', 'json/patch', 'json/encode', 'json/schema', 'stored-form'];

/** Lets some files import the `index.ts` of some folders, and nothing else outside their own. */
function layer(files, { own, uses, seesHandles = false }) {
  const outside = (names) => `^(\\.{1,2}/)+(${names.join('|')})/`;
  // From lib/a/b.ts, another folder lies behind `../`. From a file at the top, it lies behind `./`.
  const from = (names) => (own ? outside(names).replace('{1,2}', '\\.') : outside(names));
  const others = folders.filter((name) => name !== own);
  const peers = Object.values(peersOf)
    .flat()
    .filter((peer) => !peersOf[own]?.includes(peer));
  const patterns = [
    {
      regex: from(others.filter((name) => !uses.includes(name))),
      message:
        'Imports go support ← codec-runtime ← registry ← model ← features ← seal.ts ← columns ← moves ← integrations.',
    },
    { regex: `${from(others)}(?!index\\.js$)`, message: 'Outside a folder, import its index.js and nothing deeper.' },
    { regex: `^(${peers.join('|')})(/|$)`, message: 'An optional peer belongs to its own entry point.' },
    { regex: '^sealed-kinds', message: 'Inside lib, import by relative path.' },
  ];
  if (!seesHandles) patterns.push({ regex: '^(\\.\\./)+(seal|sealed|product)\\.js$', message: 'seal imports this.' });
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['**/dist', '**/build', 'coverage'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['lib/**/*.ts', 'samples/**/*.ts'],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['samples/**/*.ts'],
    rules: { '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }] },
  },
  {
    // Tests declare classes for their decorators' effects, and feed the library what its types forbid.
    files: ['spec/**'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^[A-Z_]' }],
    },
  },
  {
    // These are compiled and never run.
    files: ['spec/types/**'],
    rules: { '@typescript-eslint/no-unused-expressions': 'off', '@typescript-eslint/no-unused-vars': 'off' },
  },
  {
    files: ['lib/**/*.ts'],
    ignores: recursiveByNature.map((folder) => `lib/${folder}/**`),
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts'] } })],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  base.map((own, at) => layer(`lib/${own}/**`, { own, uses: base.slice(0, at) })),
  features.map((own) => layer(`lib/${own}/**`, { own, uses: own === 'match' ? [...base, 'value'] : base })),
  layer('lib/*.ts', { uses: belowSeal, seesHandles: true }),
  layer('lib/index.ts', { uses: storing, seesHandles: true }),
  layer('lib/columns/**', { own: 'columns', uses: [...base, 'stored-form'] }),
  layer('lib/moves/**', { own: 'moves', uses: storing, seesHandles: true }),
  layer('lib/testing/**', { own: 'testing', uses: storing, seesHandles: true }),
  integrations.map((own) => layer(`lib/integrations/${own}/**`, { own, uses: storing, seesHandles: true })),
);
