import { Transform } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateBy } from 'class-validator';
import { Kind, type KindOptions, OneOf, type Ref, seal, Variant } from 'sealed-kinds';
import { patchFaults } from './support';

// Counts what a patch does with the user's code, and with its own keys.
let steps = 0;
const step = <T>(value: T): T => (steps++, value);

interface Design {
  readonly layout: KindOptions['layout'];
  readonly convert?: (value: any) => unknown;
  readonly isCreated?: boolean;
}

function defineChain({ layout, convert, isCreated }: Design) {
  @Kind({ layout })
  abstract class Link {
    abstract readonly type: string;
    owner = step('nobody');
    @Transform(({ value }) => step(value), { toPlainOnly: true })
    @ValidateBy({ name: 'counted', validator: { validate: () => step(true) } })
    label?: string;
    @OneOf(() => Link, { optional: true }) next?: Ref<Link>;
  }
  if (convert) Transform(({ value }) => step(value && convert(value)))(Link.prototype, 'next');
  @Variant(Link, isCreated ? { create: (fields) => Object.assign(new Count(), fields) } : {})
  class Count extends Link {
    readonly type = 'count';
    @IsInt() count!: number;
  }
  @Variant(Link)
  class Text extends Link {
    readonly type = 'text';
    @IsString() text!: string;
  }
  @Variant(Link, layout === 'untagged' ? { taggedBy: { is: 'end' } } : {})
  class End extends Link {
    readonly type = 'end';
    @IsOptional() @IsString() reason?: string;
  }
  const Links = seal(Link, { count: Count, text: Text, end: End });
  const chain = (depth: number): Link | undefined =>
    depth > 0 ? Object.assign(new Count(), { count: 1, owner: 'ada', next: chain(depth - 1) }) : undefined;
  return { Links, chain };
}

function patchOf(depth: number, level: object, last: object): object {
  const next = depth > 1 ? patchOf(depth - 1, level, last) : undefined;
  return new Proxy(next ? { ...level, next } : { ...level, ...last }, { ownKeys: (it) => step(Reflect.ownKeys(it)) });
}

const converts = { none: undefined, same: (value: any) => value, spread: (value: any) => ({ ...value }) };

describe.each(
  (['internal', 'untagged'] as const).flatMap((layout) =>
    Object.entries(converts).flatMap(([name, convert]) =>
      [false, true].map((isCreated) => ({ layout, name, convert, isCreated })),
    ),
  ),
)('a chain in the layout $layout, with the transform $name and create $isCreated', (design) => {
  const { Links, chain } = defineChain(design);
  const other = design.layout === 'untagged' ? { text: 'a', count: null } : { type: 'text', text: 'a' };

  it.each<[string, object, object, boolean]>([
    ['changes each level', { count: 2 }, {}, true],
    ['is bad at the end', { count: 2 }, { count: 'x' }, false],
    ['changes each variant', other, {}, true],
    ['changes each variant, and is bad at the end', other, { text: 1 }, false],
    ['removes a tag that is not there', { count: 2, is: null }, {}, true],
  ])('takes steps in proportion to a patch that %s', (_, level, last, isValid) => {
    const stepsAt = (depth: number): number => {
      const [value, patch] = [chain(depth), patchOf(depth, level, last)];
      steps = 0;
      const faults = patchFaults(Links, value, patch);
      expect(faults.length === 0).toBe(isValid);
      return steps;
    };
    const [short, long] = [stepsAt(8), stepsAt(16)];
    expect(long).toBeLessThan(2.5 * short);
  });
});
