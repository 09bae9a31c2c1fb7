/** @jest-config-loader esbuild-register */
import type { Config } from 'jest';
import { common } from '../../../jest.config';

const config: Config = {
  ...common,
  displayName: 'nest 11',
  testTimeout: 120_000,
  testMatch: ['<rootDir>/spec/nest/*.spec.ts'],
  // That one runs the built package in a process of its own, on the repository's Nest.
  testPathIgnorePatterns: ['entry-point'],
  globals: { NEST_MAJOR: 11 },
  moduleNameMapper: {
    '^@nestjs/(.*)$': '<rootDir>/spec/nest/v11/node_modules/@nestjs/$1',
    ...common.moduleNameMapper,
  },
  // Nest 11 is CommonJS already.
  transformIgnorePatterns: ['/node_modules/'],
};

export default config;
