import { Field, InputType, ObjectType, Query, registerEnumType, Resolver } from '@nestjs/graphql';
import { Expose, Type } from 'class-transformer';
import { IsEnum, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Holds, Kind, type KindOptions, OneOf, seal, Variant } from 'sealed-kinds';
import { KindArgs, unionOf } from 'sealed-kinds/graphql';
import { itWithInputs, serve } from './support';

const layouts: KindOptions[] = [
  { naming: 'snake_case', unknownKeys: 'reject' },
  { naming: 'kebab-case', layout: 'external' },
  { naming: 'snake_case', layout: 'untagged' },
];

itWithInputs.each(layouts)('takes back the JSON that it gives for records and maps: %j', async (options) => {
  class Gate {
    @IsString() gateName!: string;
  }
  class Depot {
    @IsString() zipCode!: string;
    @IsString() @Expose({ name: 'TEL' }) phoneNumber!: string;
    @Holds(() => Gate, { as: 'array' }) allGates!: Gate[];
    isOpen = true;
  }
  class Region {
    @Holds(() => Gate, { as: 'map' }) gatesByName!: Map<string, Gate>;
  }
  @Kind({ naming: 'SCREAMING_SNAKE_CASE' })
  abstract class Stop {}
  @Variant(Stop)
  class Halt extends Stop {
    @Holds(() => Gate) mainGate!: Gate;
  }
  const Stops = seal(Stop, { halt: Halt });
  @Kind(options)
  abstract class Route {}
  @Variant(Route)
  class Regional extends Route {
    @Holds(() => Depot, { as: 'record' }) depots!: Record<string, Depot>;
    @Holds(() => Gate, { as: ['array', 'record'] }) gateLists!: Record<string, Gate>[];
    @Holds(() => Region) homeRegion!: Region;
    @OneOf(() => Stops, { as: 'record' }) stops!: Record<string, Stop>;
    @ValidateNested()
    @Type(() => Gate, { discriminator: { property: 'gateType', subTypes: [{ name: 'gate', value: Gate }] } })
    lastGate!: Gate;
  }
  const Routes = seal(Route, { regional: Regional });
  @Resolver()
  class Api {
    @Query(() => unionOf(Routes)) echo(@KindArgs('route', Routes) route: Route) {
      return route;
    }
  }
  const { ask } = await serve([Api]);
  const echo = (regional: object) =>
    ask(
      `query ($route: RouteInput!) {
        echo(route: $route) { ... on Regional { depots gateLists homeRegion { gatesByName } stops lastGate } }
      }`,
      { route: { regional } },
    );
  const gate = { gateName: 'A' };
  const depot = { zipCode: '1', TEL: '2', allGates: [gate], isOpen: true };
  const shown = {
    depots: { northSide: depot },
    gateLists: [{ gateName: gate }],
    homeRegion: { gatesByName: { mainGate: gate } },
    stops: { firstStop: { TYPE: 'halt', MAIN_GATE: { GATE_NAME: 'B' } } },
    lastGate: { gateType: 'gate', ...gate },
  };
  expect(await echo(shown)).toEqual({ data: { echo: shown } });

  const sign = options.naming === 'kebab-case' ? '-' : '_';
  const asInJson = { [`zip${sign}code`]: '1', TEL: '2', [`all${sign}gates`]: [{ [`gate${sign}name`]: 'A' }] };
  if (options.layout !== 'untagged')
    expect(await echo({ ...shown, depots: { northSide: asInJson } })).toEqual({ data: { echo: shown } });

  const { errors } = await echo({ ...shown, depots: { northSide: { ...depot, allGates: [{ gateName: 1 }] } } });
  expect(errors[0].extensions.issues.at(-1).path).toEqual([
    'regional',
    'depots',
    'northSide',
    'allGates',
    0,
    'gateName',
  ]);
});

itWithInputs('spells an enum by its names on both sides, and still takes its values', async () => {
  enum Size {
    SMALL = 's',
    LARGE = 'l',
  }
  enum Level {
    LOW,
    HIGH,
  }
  registerEnumType(Size, { name: 'Size' });
  registerEnumType(Level, { name: 'Level' });
  @ObjectType()
  class Label {
    @Field(() => Level, { nullable: true }) @IsOptional() @IsEnum(Level) level?: Level;
    @Field(() => Size) @IsEnum(Size) size!: Size;
  }
  @Kind({ layout: 'external' })
  abstract class Item {}
  @ObjectType()
  @InputType('NewShirt')
  @Variant(Item)
  class Shirt extends Item {
    @Field(() => Size) @IsEnum(Size) size!: Size;
    @Field(() => [Level]) @IsEnum(Level, { each: true }) levels!: Level[];
  }
  @InputType('NewHat')
  @Variant(Item)
  class Hat extends Item {
    @Field(() => [Size]) @IsEnum(Size, { each: true }) sizes!: Size[];
    @Field(() => Level, { nullable: true }) @IsOptional() @IsEnum(Level) level?: Level;
  }
  @Variant(Item)
  class Sock extends Item {
    @Field(() => Size) @IsEnum(Size) size!: Size;
    @Holds(() => Label) label!: Label;
    @Holds(() => Label, { as: 'record' }) labels!: Record<string, Label>;
  }
  const Items = seal(Item, { shirt: Shirt, hat: Hat, sock: Sock });
  const received: Item[] = [];
  @Resolver()
  class Api {
    @Query(() => unionOf(Items)) echo(@KindArgs('item', Items) item: Item) {
      received.push(item);
      return item;
    }
  }
  const { ask } = await serve([Api]);
  const fields =
    '{ ... on Shirt { size levels } ... on Hat { sizes level } ... on Sock { size label { size } labels } }';
  const echo = (item: object) => ask(`query ($item: ItemInput!) { echo(item: $item) ${fields} }`, { item });
  const shirt = { size: 'SMALL', levels: ['LOW', 'HIGH'] };
  const hat = { sizes: ['SMALL'], level: 'LOW' };
  const sock = { size: 'LARGE', label: { size: 'LARGE' }, labels: { left: { size: 's' } } };
  for (const [tag, shown] of Object.entries({ shirt, hat, sock }))
    expect(await echo({ [tag]: shown })).toEqual({ data: { echo: shown } });
  expect(received[0]).toEqual({ size: 's', levels: [0, 1] });
  expect(await ask(`{ echo(item: { shirt: { size: SMALL, levels: [LOW, HIGH] } }) ${fields} }`)).toEqual({
    data: { echo: shirt },
  });

  const byValues = '{ sock: { size: LARGE, label: { size: $size, level: $level }, labels: { left: { size: "s" } } } }';
  const variables = { size: 'l', level: 1 };
  expect(await ask(`query ($size: String!, $level: Float) { echo(item: ${byValues}) ${fields} }`, variables)).toEqual({
    data: { echo: sock },
  });
  const { errors } = await echo({ sock: { ...sock, label: { size: 'constructor' } } });
  expect(errors[0].extensions.issues).toMatchObject([{ path: ['sock', 'label', 'size'] }]);
});
