import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsOptional, ValidateIf, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { DecodeError, Holds, Kind, type KindOptions, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { Draft, Paid, States } from './support';

// Generated classes, with values that the server has filled in, and any patches of them.

const MASK = '***';
const [same, spread] = [(value: unknown) => value, (value: any) => value && { ...value }];
const masking = (value: any) => value && { ...value, token: MASK };

/** The ways to close a field. */
const CLOSINGS = {
  undecorated: [],
  excluded: [Exclude()],
  readOnly: [Exclude({ toClassOnly: true }), IsOptional(), IsInt()],
  exposedToGroup: [Expose({ groups: ['admin'] }), IsOptional(), IsInt()],
  secret: [Exclude({ toClassOnly: true }), Holds(() => Secret, { optional: true })],
} satisfies Record<string, PropertyDecorator[]>;

/** The ways to hold the next level. */
const HOLDINGS = {
  held: (next: any) => [Holds(() => next, { optional: true })],
  nested: (next: any) => [IsOptional(), ValidateNested(), Type(() => next)],
  conditional: (next: any) => [ValidateIf((_, value) => value !== undefined), ValidateNested(), Type(() => next)],
  transformed: (next: any) => [Transform(({ value }) => same(value)), Holds(() => next, { optional: true })],
  exposed: (next: any) => [Expose(), Transform(({ value }) => same(value)), Holds(() => next, { optional: true })],
  copied: (next: any) => [
    Transform(({ value }) => spread(value), { toClassOnly: true }),
    Holds(() => next, { optional: true }),
  ],
};

/** The ways to mask a member of plain data. */
const MASKINGS = {
  output: [Transform(({ value }) => masking(value), { toPlainOnly: true })],
  pair: [
    Transform(({ value }) => spread(value), { toClassOnly: true }),
    Transform(({ value }) => masking(value), { toPlainOnly: true }),
  ],
} satisfies Record<string, PropertyDecorator[]>;

const keyOf = <T extends object>(table: T) => fc.constantFrom(...(Object.keys(table) as (keyof T)[]));
const design = fc.record({
  closing: keyOf(CLOSINGS),
  holding: keyOf(HOLDINGS),
  masking: keyOf(MASKINGS),
  hasState: fc.boolean(),
  isCreated: fc.boolean(),
  layout: fc.constantFrom<KindOptions['layout'] | 'class'>('class', 'class', 'internal', 'external', { content: 'c' }),
});
type Design = typeof design extends fc.Arbitrary<infer T> ? T : never;

interface Level {
  readonly type: any;
  /** An instance with its defaults, or with the server's values. */
  readonly build: (isFilled: boolean) => any;
  readonly wire: (tag: string, fields: object) => object;
}

function defineLevel({ closing, holding, masking, hasState, isCreated, layout }: Design, next?: Level): Level {
  class Base {
    owner: unknown = undefined;
    size = 0;
    headers?: object;
    state = hasState ? new Draft() : undefined;
    next = next?.build(false);
  }
  const decorate = (key: string, decorators: PropertyDecorator[]) =>
    decorators.forEach((it) => it(Base.prototype, key));
  decorate('owner', CLOSINGS[closing]);
  decorate('size', [IsOptional(), IsInt()]);
  decorate('headers', [...MASKINGS[masking], Allow()]);
  if (hasState) decorate('state', [OneOf(() => States, { optional: true })]);
  const builder = (Own: typeof Base) => (isFilled: boolean) =>
    Object.assign(
      new Own(),
      isFilled && {
        owner: closing === 'secret' ? new Secret('7') : 7,
        headers: { token: 't' },
        state: hasState ? Object.assign(new Paid(), { enteredBy: 'ada' }) : undefined,
        next: next?.build(true),
      },
    );
  if (next) decorate('next', HOLDINGS[holding](next.type));
  if (layout === 'class') return { type: Base, build: builder(Base), wire: (_, fields) => fields };

  @Kind({ layout })
  abstract class Either extends Base {}
  @Variant(Either)
  class A extends Either {}
  @Variant(Either, isCreated ? { create: (fields) => Object.assign(new B(), fields) } : {})
  class B extends Either {}
  seal(Either, { a: A, b: B });
  const wire = (type: string, fields: object) =>
    layout === 'internal' ? { type, ...fields } : layout === 'external' ? { [type]: fields } : { type, c: fields };
  return { type: Either, build: builder(A), wire };
}

const some = (members: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record(members, { requiredKeys: [], noNullPrototype: true });
const rarely = (rare: fc.Arbitrary<unknown>, usual: fc.Arbitrary<unknown> = fc.constant(undefined)) =>
  fc.oneof({ arbitrary: usual, weight: 3 }, { arbitrary: rare, weight: 1 });

function patchOf([level, ...below]: readonly Level[]): fc.Arbitrary<unknown> {
  const fields = some({
    owner: rarely(fc.constantFrom(null, 1)),
    size: fc.constantFrom(null, 1),
    headers: fc.constantFrom({ url: 'u' }, { url: null }),
    state: rarely(fc.constantFrom(null, { type: 'draft' }, { type: 'paid' }, {})),
    ...(below.length > 0 && { next: rarely(fc.constant(null), patchOf(below)) }),
  });
  return fc.tuple(fc.constantFrom('a', 'b'), fields).map(([tag, own]) => level!.wire(tag, own));
}

/** What the server owns at each level. */
function ownedIn(value: any): unknown[] {
  if (!value) return [];
  const { owner, state, next } = value;
  return [owner instanceof Secret ? owner.reveal() : owner, state instanceof Paid && state.enteredBy, ...ownedIn(next)];
}
const tokensIn = (value: any): unknown[] => (value ? [value.headers?.token, ...tokensIn(value.next)] : []);

it('changes no closed field and no state, and lets no mask in', () => {
  const outcomes = { accepted: 0, refused: 0 };
  const holds = (designs: Design[], seed: number): void => {
    const levels = designs.reduceRight<Level[]>((below, it) => [defineLevel(it, below[0]), ...below], []);
    @Kind()
    abstract class Root {}
    @Variant(Root)
    class Top extends Root {
      @Holds(() => levels[0]!.type) next: any = levels[0]!.build(true);
    }
    const Roots = seal(Root, { top: Top });
    const first = new Top();
    const owned = ownedIn(first.next);
    let value = first;
    for (const next of fc.sample(patchOf(levels), { seed, numRuns: 8 })) {
      try {
        value = Roots.patch(value, { next });
        outcomes.accepted++;
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
        outcomes.refused++;
      }
      const now = ownedIn(value.next);
      // A level without a default may be removed, unless it holds a state.
      expect(now).toEqual(owned.slice(0, now.length));
      expect(owned.slice(now.length)).not.toContain('ada');
      expect(tokensIn(value.next)).not.toContain(MASK);
      if (now.length < owned.length) value = first;
    }
    expect(ownedIn(first.next)).toEqual(owned);
  };
  fc.assert(fc.property(fc.array(design, { minLength: 1, maxLength: 3 }), fc.nat(), holds), {
    seed: 24,
    numRuns: 60,
  });
  expect(outcomes.accepted).toBeGreaterThan(outcomes.refused);
  expect(outcomes.refused).toBeGreaterThan(20);
});
