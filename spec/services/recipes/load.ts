import 'reflect-metadata';
import { transpileModule } from 'typescript';
import { programOf } from '../../support/pages';
import { userOptions } from '../../support/processes';

const program = programOf('docs/recipes.md');
const modules: Record<string, any> = {};

/** Runs one of the files of docs/recipes.md, and gives its exports. */
export function evaluate(name: string): any {
  const compilerOptions: object = { ...userOptions, module: 'commonjs' };
  const { outputText } = transpileModule(program[`${name}.ts`]!, { compilerOptions });
  const importer = (id: string) => (id.startsWith('./') ? load(id.slice(2, -'.js'.length)) : jest.requireActual(id));
  const exports = {};
  new Function('exports', 'require', outputText)(exports, importer);
  return exports;
}

/** Like `evaluate`, but runs each file only once. */
export function load(name: string): any {
  return (modules[name] ??= evaluate(name));
}
