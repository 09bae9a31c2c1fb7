import { type ChildProcess, spawn } from 'node:child_process';
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { compilers, node, root, run, scratchFolder, userOptions, writeFiles } from '../support/processes';
import { tools } from './consumer';

const folder = scratchFolder('clients');
const sample = (name: string) => join(root, 'build/samples', name, 'main.js');
const forms = join(folder, 'service/forms-service.js');

/** Each service, with the program in `clients` that calls all its routes. It must serve Swagger under /docs. */
const services = [
  { name: 'the pull-requests sample', client: 'pull-requests', start: [sample('pull-requests'), '--no-replay'] },
  { name: 'the subscriptions sample', client: 'subscriptions', start: [sample('subscriptions'), '--no-story'] },
  { name: 'a service of all forms, in OpenAPI 3.0', client: 'forms', start: [forms, '3.0.0'] },
  { name: 'a service of all forms, in OpenAPI 3.1', client: 'forms', start: [forms, '3.1.0'] },
];

interface Exchange {
  method: string;
  path: string;
  status: number;
  request: string;
  response: string;
}

const succeeded = { ok: true, output: '' };

/** Compiles files of `clients` in a folder, beside what is there. */
async function compile(project: string, ...files: string[]) {
  writeFiles(project, { 'tsconfig.json': { compilerOptions: { ...userOptions, rootDir: '.' } } });
  for (const file of files) copyFileSync(join(__dirname, 'clients', file), join(project, file));
  expect(await node([compilers['7'], '-p', project])).toEqual(succeeded);
}

function addressOf(service: ChildProcess): Promise<string> {
  let output = '';
  return new Promise((resolve, reject) => {
    for (const stream of [service.stdout!, service.stderr!]) {
      stream.on('data', (text) => {
        const url = /Listening on (\S+),/.exec((output += text))?.[1];
        if (url) resolve(url);
      });
    }
    service.on('close', () => reject(new Error(`The service ended:\n${output}`)));
  });
}

/** What Ajv has against a JSON text, by the schema that a request body or a response of the document has for it. */
function faultsOf(document: any, described: any, text: string): unknown[] {
  const schema = described?.content?.['application/json']?.schema;
  if (!schema) return ['The document has no schema for this body.'];
  const options = { strict: false, logger: false as const };
  const ajv = document.openapi.startsWith('3.0') ? new Ajv(options) : new Ajv2020(options);
  const fits = addFormats(ajv).compile({ ...schema, components: document.components });
  return fits(JSON.parse(text)) ? [] : fits.errors!;
}

beforeAll(async () => {
  expect(await node([compilers['7'], '-p', 'samples'])).toEqual(succeeded);
  await compile(join(folder, 'service'), 'forms-service.ts');
});
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(services.map((service, at) => ({ ...service, project: join(folder, `client-${at}`) })))(
  'a client generated for $name',
  ({ client, start, project }) => {
    let service: ChildProcess;
    let url: string;
    let document: any;
    let exchanges: Exchange[];

    beforeAll(async () => {
      service = spawn(process.execPath, start, { env: { PORT: '0', NO_COLOR: '1' } });
      url = await addressOf(service);
      document = await (await fetch(`${url}/docs-json`)).json();
      writeFiles(project, { 'api.json': document });
      const generator = join(root, 'node_modules/openapi-typescript/bin/cli.js');
      expect(await node([generator, 'api.json', '--output', 'api.ts'], { cwd: project })).toMatchObject({ ok: true });
      await compile(project, 'connect.ts', 'searches.ts', `${client}.ts`);
      const outcome = await node([join(project, `${client}.js`), url], { timeout: 100_000 });
      if (!outcome.ok) throw new Error(outcome.output);
      exchanges = outcome.output
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    });
    afterAll(() => void service.kill('SIGKILL'));

    it('compiles, and gets a right answer from every route', () => {
      const routes = Object.entries<object>(document.paths).flatMap(([path, item]) =>
        Object.keys(item).map((method) => `${method} ${path}`),
      );
      const called = exchanges.filter(({ status }) => status < 300).map(({ method, path }) => `${method} ${path}`);
      expect(new Set(called)).toEqual(new Set(routes));
    });

    it('sends and gets only what the document describes', () => {
      for (const { method, path, status, request, response } of exchanges) {
        const { requestBody, responses } = document.paths[path][method];
        const faults = [
          ...(request && status < 300 ? faultsOf(document, requestBody, request) : []),
          // Nest's errors have no schema unless a route gives them one.
          ...(response && (status < 300 || responses[status]?.content)
            ? faultsOf(document, responses[status], response)
            : []),
        ];
        expect({ method, path, status, faults }).toEqual({ method, path, status, faults: [] });
      }
    });

    if (client === 'forms') {
      it('has twins from hey-api and orval, which keep null and call a query', async () => {
        const twins = writeFiles(`${project}-twins`, { 'api.json': document });
        const generators = [
          ['@hey-api/openapi-ts/bin/run.js', '--input', './api.json', '--output', 'hey-api', '--no-log-file'],
          ['orval/dist/bin/orval.mjs', '--input', './api.json', '--output', 'orval.ts', '--client', 'fetch'],
        ];
        for (const [script, ...flags] of generators) {
          const outcome = await run(join(tools, 'node24/bin/node'), [join(tools, script!), ...flags], { cwd: twins });
          expect(outcome.ok || outcome.output).toBe(true);
        }
        await compile(twins, 'connect.ts', 'searches.ts', 'twins.ts');
        expect(await node([join(twins, 'twins.js'), url])).toEqual(succeeded);
      });
    }

    it('comes from a valid document, with one schema for each class', async () => {
      const validate = `require('@apidevtools/swagger-parser').validate(process.argv[1], { resolve: { external: false } })`;
      expect(await node(['--eval', validate, join(project, 'api.json')])).toEqual(succeeded);
      expect(Object.keys(document.components.schemas).filter((name) => /\d$/.test(name))).toEqual([]);
    });
  },
);
