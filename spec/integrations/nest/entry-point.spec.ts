import { runProject } from '../../concrete/project';

const program = `
class Market {}
class Exchange {}
class Paper extends Exchange {}
core.Kind()(Exchange);
core.Variant(Exchange, { concrete: Market })(Paper);
const kind = core.seal(Exchange, { paper: Paper });
const { KindModule } = nest;
const imports = [KindModule.forRoot(), KindModule.forResolver(), KindModule.register({ kind, provide: 'market', value: { type: 'paper' } })];
NestFactory.createApplicationContext({ module: class App {}, imports, providers: [nest.KindPipe] }, { logger: false }).then((app) =>
  console.log(app.get('market').constructor.name, Object.keys(nest).sort().join()),
);`;

const builds = {
  'main.mjs': `import * as core from 'sealed-kinds'; import * as nest from 'sealed-kinds/nest'; import { NestFactory } from '@nestjs/core';`,
  'main.cjs': `const core = require('sealed-kinds'), nest = require('sealed-kinds/nest'), { NestFactory } = require('@nestjs/core');`,
};

it.each(Object.entries(builds))('%s starts an application where @nestjs/swagger is not installed', (file, imports) => {
  expect(runProject({ [file]: imports + program }, [file], ['@nestjs/common', '@nestjs/core', 'rxjs'])).toBe(
    'Market KindBody,KindExceptionFilter,KindInterceptor,KindModule,KindPatch,KindPipe,KindQuery,KindResolver,KindResponse',
  );
});
