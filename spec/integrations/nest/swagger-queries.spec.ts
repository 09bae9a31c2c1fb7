import { Controller, Get, Query } from '@nestjs/common';
import { ApiProperty, ApiQuery } from '@nestjs/swagger';
import { Exclude, Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';
import { KindModule, KindQuery } from 'sealed-kinds/nest';
import { start } from './support';
import { documentOf, ref } from './swagger-support';

class Area {
  @IsInt() radius!: number;
}

@Kind({ naming: 'snake_case' })
abstract class Search {
  @ApiProperty({ description: 'How many' }) @IsInt() pageSize!: number;
  @Exclude() tenant?: string;
  createdBy?: string;
}
@Variant(Search)
class ByName extends Search {
  @IsString() key!: string;
  @IsOptional() @IsString({ each: true }) tags?: string[];
}
@Variant(Search)
class ByPlace extends Search {
  @IsInt() key!: number;
  @ValidateNested() @Type(() => Area) area!: Area;
  @IsBoolean() open!: boolean;
}
const Searches = seal(Search, { name: ByName, place: ByPlace });

@Kind({ layout: 'external' })
abstract class Sort {}
@Variant(Sort)
class Near extends Sort {
  @IsInt() metres!: number;
}
@Variant(Sort)
class Newest extends Sort {}
const Sorts = seal(Sort, { near: Near, newest: Newest });

@Controller()
class Routes {
  @Get('kind') kind(@KindQuery(Searches) _search: Search) {}
  @Get('bare') bare(@Query() _search: Search) {}
  @Get('variant') variant(@KindQuery(ByPlace) _search: ByPlace, @Query('page') _page: number) {}
  @Get('own') @ApiQuery({ name: 'key', type: String, description: 'Mine' }) own(@KindQuery(Searches) _search: Search) {}
  @Get('named') named(@Query('sort') _sort: Sort) {}
  @Get('external') external(@KindQuery(Sorts) _sort: Sort) {}
}

it('a query is described by a parameter for each key that a variant takes', async () => {
  const { paths } = await documentOf({ imports: [KindModule.forRoot()], controllers: [Routes] });
  const keysOf = (path: string) =>
    paths[path].get.parameters.map((it: any) => it.name + (it.required ? '' : '?')).sort();
  const find = (path: string, name: string) => paths[path].get.parameters.find((it: any) => it.name === name);

  expect(keysOf('/kind')).toEqual(['area?', 'key', 'open?', 'page_size', 'tags?', 'type']);
  expect(keysOf('/bare')).toEqual([...keysOf('/kind'), 'pageSize?'].sort());
  expect(keysOf('/own')).toEqual(keysOf('/kind'));
  expect(keysOf('/variant')).toEqual(['area?', 'key', 'open', 'page', 'page_size', 'type']);
  expect(keysOf('/external')).toEqual(['near?', 'newest?']);
  expect(find('/kind', 'key').schema).toEqual({ anyOf: [{ type: 'string' }, { type: 'integer' }] });
  expect(find('/kind', 'page_size')).toMatchObject({ description: 'How many', schema: { type: 'integer' } });
  expect(find('/kind', 'area')).toMatchObject({ style: 'deepObject', schema: ref('Area') });
  expect(find('/kind', 'tags')).toMatchObject({ explode: true, schema: { type: 'array', items: { type: 'string' } } });
  expect(find('/named', 'sort')).toMatchObject({ style: 'deepObject', schema: ref('Sort') });
  expect(find('/own', 'key').description).toBe('Mine');
});

it('builds no schema for an application that makes no document', async () => {
  const created = jest.fn();
  @Kind()
  abstract class Lazy {}
  @Variant(Lazy)
  class Only extends Lazy {
    static _OPENAPI_METADATA_FACTORY = () => (created(), {});
    @IsInt() size!: number;
  }
  @Controller()
  class Quiet {
    @Get() find(@KindQuery(seal(Lazy, { only: Only })) _lazy: Lazy) {}
  }
  const metadata = { imports: [KindModule.forRoot()], controllers: [Quiet] };
  await start(metadata);
  expect(created).not.toHaveBeenCalled();
  await documentOf(metadata);
  expect(created).toHaveBeenCalled();
});
