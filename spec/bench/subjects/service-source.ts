// The source of a large service, written out so that each class has code of its own, as in a real one.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ModuleKind, ScriptTarget, transpileModule } from 'typescript';

const ROUTES_OF_A_MODULE = 10;

const FIELDS: readonly (readonly [declaration: string, sample: unknown])[] = [
  ['@IsUUID() id$!: string', '7c9e6679-7425-40de-944b-e07fc1f90ae7'],
  ['@IsString() @MaxLength(200) name$!: string', 'Ada Lovelace'],
  ['@IsInt() @Min(0) count$!: number', 3],
  ['@IsEmail() email$!: string', 'ada@example.com'],
  ['@IsOptional() @IsString() note$?: string', 'by Friday'],
  ["@IsIn(['EUR', 'USD']) currency$!: string", 'EUR'],
  ['@Type(() => Date) @IsDate() due$!: Date', '2026-03-01T10:00:00.000Z'],
  ['@IsBoolean() isUrgent$!: boolean', false],
];

const IMPORTS = `
  import { Body, Controller, Module, Post } from '@nestjs/common';
  import { Type } from 'class-transformer';
  import { IsArray, IsBoolean, IsDate, IsEmail, IsIn, IsInt, IsOptional, IsString } from 'class-validator';
  import { IsUUID, MaxLength, Min, ValidateNested } from 'class-validator';
  import { Kind, seal, Variant } from 'sealed-kinds';
  import { KindBody, KindResponse } from 'sealed-kinds/nest';`;

const range = (length: number, from = 0): number[] => Array.from({ length }, (_, at) => from + at);
const fieldsOf = (index: number, count: number) => range(count, index).map((at) => FIELDS[at % FIELDS.length]!);
const declare = (index: number, count: number): string =>
  fieldsOf(index, count)
    .map(([declaration]) => `${declaration.replace('$', String(index))};`)
    .join('\n');
const sampleOf = (index: number, count: number): object =>
  Object.fromEntries(fieldsOf(index, count).map(([it, sample]) => [/(\w+)\$/.exec(it)![1]! + index, sample]));
const hasLines = (index: number): boolean => index % 4 === 0;

/** A valid body for the route `dtos/<index>`. Each DTO has five fields, and each fourth also a list of another class. */
export function bodyOf(index: number): object {
  return { ...sampleOf(index, 5), ...(hasLines(index) && { lines: [sampleOf(index, 3), sampleOf(index, 3)] }) };
}

function dtoRoute(index: number): [classes: string, route: string] {
  const line = `class Line${index} { ${declare(index, 3)} }`;
  const lines = `@IsArray() @ValidateNested({ each: true }) @Type(() => Line${index}) lines!: Line${index}[];`;
  return [
    `${hasLines(index) ? line : ''} class Dto${index} { ${declare(index, 5)} ${hasLines(index) ? lines : ''} }`,
    `@Post('dtos/${index}') take${index}(@Body() dto: Dto${index}) { return { keys: Object.keys(dto).length }; }`,
  ];
}

/** A kind has three variants of three fields, and its route takes and returns it. */
function kindRoute(index: number): [classes: string, route: string] {
  const tags = ['open', 'paid', 'void'];
  const variant = (tag: string, at: number): string =>
    `@Variant(Kind${index}) class ${tag}${index} extends Kind${index} { readonly type = '${tag}'; ${declare(index + at, 3)} }`;
  return [
    `@Kind() abstract class Kind${index} {} ${tags.map(variant).join('\n')}
    const Kinds${index} = seal(Kind${index}, { ${tags.map((tag) => `${tag}: ${tag}${index}`).join(', ')} });`,
    `@Post('kinds/${index}') @KindResponse(Kinds${index}) echo${index}(@KindBody(Kinds${index}) value: object) { return value; }`,
  ];
}

/** Writes a service's Nest modules into a folder. Its `dtos.js` and `kinds.js` each export a list of them. */
export function writeService(folder: string, counts: { dtos: number; kinds: number }): void {
  const compilerOptions = {
    target: ScriptTarget.ES2022,
    module: ModuleKind.CommonJS,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, routeOf] of [['dtos', dtoRoute] as const, ['kinds', kindRoute] as const]) {
    const modules = range(counts[name] / ROUTES_OF_A_MODULE);
    for (const module of modules) {
      const parts = range(ROUTES_OF_A_MODULE, module * ROUTES_OF_A_MODULE).map(routeOf);
      const source = `${IMPORTS}
        ${parts.map(([classes]) => classes).join('\n')}
        @Controller() class Routes${module} { ${parts.map(([, route]) => route).join('\n')} }
        @Module({ controllers: [Routes${module}] }) export class Feature {}`;
      writeFileSync(join(folder, `${name}-${module}.js`), transpileModule(source, { compilerOptions }).outputText);
    }
    const required = modules.map((module) => `require('./${name}-${module}').Feature`);
    writeFileSync(join(folder, `${name}.js`), `module.exports = [${required.join(', ')}];`);
  }
}
