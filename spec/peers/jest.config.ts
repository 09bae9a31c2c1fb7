/** @jest-config-loader esbuild-register */
import { join } from 'node:path';
import type { Config } from 'jest';
import { common } from '../../jest.config';

const NEST = ['integrations/nest/**/*'];
const GRAPHQL = ['integrations/graphql/*'];
const TYPEORM_AND_BULLMQ = ['integrations/{bullmq,typeorm}/*', 'services/{bullmq,typeorm,nest-effects}*'];
// The parts of the core that read the private records of tsyringe, class-transformer and class-validator.
const CORE = ['concrete/*', 'model/*', 'json/{decorators,schema}*', 'json/{dto,schema}/*'];
const SQL_CLIENTS = ['services/{postgres,recipes}', 'services/columns/{clients,stores}'];
const JOBS = [
  'services/{effects,nest-effects,tenant-queues,tenants}',
  'services/jobs/*',
  'services/machines/{changed-timeouts,schema,tables}',
];
/** These count reads, which a long transaction of another test raises: it keeps dead rows in every database. */
const ALONE = ['services/job-order', 'services/jobs/cost'];
/** Of these, `run.sh` picks the tests of jobs by name. */
const WITH_JOBS = ['services/{typeorm,columns/shared-suite}', 'integrations/typeorm/embedded'];

const NEVER = [
  '/node_modules/',
  // These run the built package in a process of its own, which has the repository's versions.
  'entry-point',
  'programs.spec',
  '\\.slow\\.spec',
  // The suites of `services/typeorm` once more, on PGlite.
  'typeorm/embedded',
];
/** These call a pipe by itself, so neither the platform nor a version between two tested ones bears on them. */
const PIPE_ALONE = ['requests/(differential|everyday-dtos)'];

/** The packages that ship as ES modules only. Before 12, Nest is not one of them. */
const ES_MODULES = '@?inversify(js)?|postgres|mercurius|quick-lru|content-disposition|kysely|drizzle-orm|@mikro-orm';
/** pg-boss 12, and those of its dependencies that do. */
const PG_BOSS_12 = 'pg-boss(-earliest)?|serialize-error|non-error|rrule-temporal|temporal-spec';

function run(displayName: string, specs: string[], globals: Record<string, unknown>, skipped: string[]): Config {
  return {
    ...common,
    displayName,
    globals,
    // The package's own code needs no type metadata, and SWC is much quicker.
    transform: { '<rootDir>/lib/.*\\.ts$': ['@swc/jest', { jsc: LIB_SYNTAX }], ...common.transform },
    testMatch: [...specs, 'peers/versions'].map((spec) => `<rootDir>/spec/${spec}.spec.ts`),
    testPathIgnorePatterns: [...NEVER, ...skipped],
  };
}

const LIB_SYNTAX = { target: 'es2022', parser: { syntax: 'typescript', decorators: true } };

/** A run on the packages of a folder beside this file. All others come from the repository. */
function runIn(folder: string, specs: string[], nestMajor: number, skipped: string[] = []): Config {
  const modules = nestMajor < 12 ? ES_MODULES : `${ES_MODULES}|@nestjs|@fastify/middie|path-to-regexp`;
  return {
    ...run(folder, specs, { NEST_MAJOR: nestMajor, PEERS: folder }, skipped),
    resolver: join(__dirname, 'resolver.cjs'),
    modulePaths: [join(__dirname, folder, 'node_modules')],
    transformIgnorePatterns: [
      `^(?!.*/node_modules/(${modules}|${PG_BOSS_12})/).*/node_modules/`,
      '<rootDir>/(dist|build)/',
    ],
  };
}

const config: Config = {
  testTimeout: 120_000,
  maxWorkers: '100%',
  projects: [
    run('fastify', NEST, { NEST_PLATFORM: 'fastify' }, PIPE_ALONE),
    runIn('oldest', [...NEST, ...GRAPHQL, ...TYPEORM_AND_BULLMQ, ...CORE, 'peers/oldest/*'], 10),
    runIn('nest-11', [...NEST, ...GRAPHQL, 'services/{typeorm,nest-effects}', 'peers/nest-11/*'], 11, PIPE_ALONE),
    runIn('first-releases', [...NEST, ...GRAPHQL, ...TYPEORM_AND_BULLMQ], 12, PIPE_ALONE),
    // On the Node of its folder.
    runIn('newest', [...GRAPHQL, ...SQL_CLIENTS, ...JOBS, 'peers/newest/*'], 12, ALONE),
    { ...runIn('newest', ALONE, 12), displayName: 'newest-alone' },
    { ...runIn('newest', WITH_JOBS, 12), displayName: 'newest-jobs', testPathIgnorePatterns: ['/node_modules/'] },
  ],
};

export default config;
