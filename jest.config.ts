/** @jest-config-loader esbuild-register */
import type { Config } from 'jest';

/** What every test project shares. */
export const common: Config = {
  rootDir: __dirname,
  roots: ['<rootDir>/spec', '<rootDir>/lib', '<rootDir>/samples'],
  transform: {
    // TypeScript itself, and not SWC, emits the `design:type` metadata that most users' builds have.
    '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/spec/tsconfig.json', diagnostics: false }],
    // Nest 12, Inversify and Fastify's path-to-regexp ship as ES modules.
    '\\.m?js$': ['@swc/jest', { module: { type: 'commonjs' } }],
  },
  transformIgnorePatterns: [
    '/node_modules/(?!@nestjs/|postgres/|inversify/|@inversifyjs/|@fastify/middie/|path-to-regexp/)',
    '<rootDir>/dist/',
    '<rootDir>/build/',
  ],
  moduleNameMapper: {
    '^sealed-kinds$': '<rootDir>/lib/index.ts',
    '^sealed-kinds/([a-z-]+)$': ['<rootDir>/lib/integrations/$1/index.ts', '<rootDir>/lib/$1/index.ts'],
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
};

// Left to `test:slow`, to keep `npm test` short. Not named `.slow`, since `test:peers` skips that name and runs some.
const HEAVY = [
  'concrete/programs',
  'hidden-values',
  'integrations/nest/entry-point',
  'integrations/nest/requests/differential',
  'integrations/typeorm/embedded',
  'json/generated',
  'json/interpreted',
  'json/properties',
  'json/schema/agreement',
  'one-class-a-file',
  'stored-form/generated',
  'types/instantiations',
  'value/traversal',
].map((name) => `<rootDir>/spec/${name}.spec.ts`);

const config: Config = {
  testTimeout: 120_000,
  maxWorkers: '100%',
  projects: [
    {
      ...common,
      displayName: 'unit',
      testMatch: ['<rootDir>/spec/**/*.spec.ts'],
      testPathIgnorePatterns: [
        '/node_modules/',
        '<rootDir>/spec/services/',
        '<rootDir>/spec/package/',
        '<rootDir>/spec/peers/.*/',
        '\\.slow\\.spec',
        ...HEAVY,
      ],
    },
    { ...common, displayName: 'slow', testMatch: ['<rootDir>/spec/**/*.slow.spec.ts', ...HEAVY] },
    { ...common, displayName: 'services', testMatch: ['<rootDir>/spec/services/**/*.spec.ts'] },
    { ...common, displayName: 'package', testMatch: ['<rootDir>/spec/package/*.spec.ts'] },
  ],
};

export default config;
