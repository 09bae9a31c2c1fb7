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
    // Before 12, Nest is CommonJS already.
    ...(nestMajor < 12 && {
      transformIgnorePatterns: ['^(?!.*/(@?inversify(js)?|mercurius|quick-lru|content-disposition)/).*/node_modules/'],
    }),
  };
}

const config: Config = {
  testTimeout: 120_000,
  projects: [
    run('fastify', NEST, { NEST_PLATFORM: 'fastify' }),
    runIn('nest-11', [...NEST, 'integrations/graphql/*'], 11),
    runIn('first-releases', INTEGRATIONS, 12),
    runIn('oldest', [...INTEGRATIONS, ...CORE], 10),
    // On the Node of its folder.
    runIn('newest', ['integrations/graphql/*'], 12),
  ],
};

export default config;
