/** @jest-config-loader esbuild-register */
import { join } from 'node:path';
import type { Config } from 'jest';
import { common } from '../../jest.config';

const NEST = ['integrations/nest/**/*'];
const INTEGRATIONS = ['integrations/**/*', 'services/{bullmq,typeorm}*'];
// The parts of the core that read the private records of tsyringe, class-transformer and class-validator.
const CORE = ['concrete/*', 'model/*', 'json/{decorators,schema}*', 'json/{dto,schema}/*'];

function run(displayName: string, specs: string[], globals: Record<string, unknown>): Config {
  return {
    ...common,
    displayName,
    globals,
    testMatch: [...specs, 'peers/versions'].map((spec) => `<rootDir>/spec/${spec}.spec.ts`),
    // These run the built package in a process of its own, which has the repository's versions, or take long.
    testPathIgnorePatterns: ['/node_modules/', 'entry-point', 'programs.spec', '\\.slow\\.spec'],
  };
}

/** A run on the packages of a folder beside this file. All others come from the repository. */
function runIn(folder: string, specs: string[], nestMajor: number): Config {
  return {
    ...run(folder, specs, { NEST_MAJOR: nestMajor, PEERS: folder }),
    resolver: join(__dirname, 'resolver.cjs'),
    modulePaths: [join(__dirname, folder, 'node_modules')],
    // Nest 11 is CommonJS already.
    ...(nestMajor === 11 && { transformIgnorePatterns: ['/node_modules/(?!inversify/|@inversifyjs/)'] }),
  };
}

const config: Config = {
  testTimeout: 120_000,
  projects: [
    run('fastify', NEST, { NEST_PLATFORM: 'fastify' }),
    runIn('nest-11', NEST, 11),
    runIn('first-releases', INTEGRATIONS, 12),
    runIn('oldest', [...INTEGRATIONS, ...CORE], 11),
  ],
};

export default config;
