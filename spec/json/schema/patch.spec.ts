import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Holds, Kind, seal, Secret, Variant } from 'sealed-kinds';
import { compile, layouts } from './support';

class Limit {
  @IsInt() most!: number;
  @IsOptional() @IsString() note?: string;
}

function define(layout: (typeof layouts)[number]) {
  @Kind({ layout })
  abstract class Provider {}
  @Variant(Provider)
  class Card extends Provider {
    @IsString() name!: string;
    @IsInt() retries = 3;
    @Holds(() => Secret) key!: Secret;
    @ValidateNested() @Type(() => Limit) limit!: Limit;
    @Holds(() => Limit, { as: 'array', optional: true }) steps?: Limit[];
    @Holds(() => Limit, { as: 'record' }) byDay!: Record<string, Limit>;
  }
  return seal(Provider, { card: Card });
}

it.each(layouts)('the schema of a patch takes what patch takes, in the layout %j', (layout) => {
  const Providers = define(layout);
  const wrap = (fields: object, tag = {}) =>
    layout === 'external'
      ? { card: fields }
      : typeof layout === 'object'
        ? { ...tag, data: fields }
        : { ...tag, ...fields };
  const fields = { name: 'a', key: 'k', limit: { most: 1, note: 'n' }, steps: [], byDay: { mon: { most: 1 } } };
  const card = Providers.decode(wrap(fields, layout === 'untagged' ? {} : { type: 'card' }));
  const patches = [
    {},
    ...[null, 'b', 1].flatMap((value) => [{ name: value }, { key: value }, { retries: value }]),
    ...[null, {}, { most: 2 }, { most: null }, { note: null }, { most: 'x' }].flatMap((limit) => [
      { limit },
      { steps: [limit] },
      { byDay: { mon: limit } },
    ]),
    { steps: null },
    { byDay: null },
  ].map((patch) => wrap(patch));
  const applies = (patch: object) => {
    try {
      return Boolean(Providers.patch(card, patch));
    } catch {
      return false;
    }
  };
  const fits = compile(Providers.jsonSchema({ side: 'patch' }));
  expect(patches.filter((patch) => fits(patch))).toEqual(patches.filter(applies));
  expect(patches.filter(applies).length).toBeGreaterThan(10);
});

it('the definitions of a patch end in Patch, and those of a list in it are the input’s', () => {
  const { $defs }: any = define('internal').jsonSchema({ side: 'patch' });
  expect(Object.keys($defs)).toEqual(['ProviderPatch', 'CardPatch', 'LimitPatch', 'Limit']);
});
