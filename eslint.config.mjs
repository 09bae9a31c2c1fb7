import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const features = ['match', 'codec', 'concrete', 'transition'];
const adapters = ['nest', 'typeorm', 'bullmq', 'testing'];
const peersOf = { nest: ['@nestjs/.*', 'rxjs'], typeorm: ['typeorm'], bullmq: ['bullmq'] };

/** Imports go one way: registry ← features ← the files at the top of lib ← adapters. */
function layer(files, { folders, topFiles = false, adapter }) {
  const peers = Object.entries(peersOf).flatMap(([owner, names]) => (owner === adapter ? [] : names));
  const patterns = [
    { regex: `^(\\.{1,2}/)+(${folders.join('|')})/`, message: 'Imports go registry ← features ← seal ← adapters.' },
    { regex: `^(${peers.join('|')})(/|$)`, message: 'An optional peer belongs to its own entry point.' },
    { regex: '^sealed-kinds', message: 'Inside lib, import by relative path.' },
  ];
  if (topFiles) patterns.push({ regex: '^(\\.\\./)+(seal|sealed|product|index)\\.js$', message: 'seal imports this.' });
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}
const without = (names, own) => names.filter((name) => name !== own);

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
  layer('lib/registry/**', { folders: [...features, ...adapters], topFiles: true }),
  features.map((own) => layer(`lib/${own}/**`, { folders: [...without(features, own), ...adapters], topFiles: true })),
  layer('lib/*.ts', { folders: adapters }),
  adapters.map((own) => layer(`lib/${own}/**`, { folders: without(adapters, own), adapter: own })),
);
