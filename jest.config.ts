/** @jest-config-loader esbuild-register */
import type { Config } from 'jest';

/** What every test project shares. */
export const common: Config = {
  rootDir: __dirname,
  roots: ['<rootDir>/spec', '<rootDir>/lib', '<rootDir>/samples'],
  transform: {
    // Only the full compiler emits the `design:type` metadata that users' builds have.
    '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/spec/tsconfig.json', diagnostics: false }],
    // Nest 12 ships as ES modules.
    '\\.m?js$': ['@swc/jest', { module: { type: 'commonjs' } }],
  },
  transformIgnorePatterns: ['/node_modules/(?!@nestjs/)', '<rootDir>/dist/', '<rootDir>/build/'],
  moduleNameMapper: {
    '^sealed-kinds$': '<rootDir>/lib/index.ts',
    '^sealed-kinds/(\\w+)$': '<rootDir>/lib/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
};

const config: Config = {
  testTimeout: 120_000,
  projects: [
    {
      ...common,
      displayName: 'unit',
      testMatch: ['<rootDir>/spec/**/*.spec.ts'],
      testPathIgnorePatterns: ['/node_modules/', '<rootDir>/spec/services/', '<rootDir>/spec/package/'],
    },
    { ...common, displayName: 'services', testMatch: ['<rootDir>/spec/services/**/*.spec.ts'] },
    { ...common, displayName: 'package', testMatch: ['<rootDir>/spec/package/*.spec.ts'] },
  ],
};

export default config;
