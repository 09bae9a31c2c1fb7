// The promise itself: whatever the classes and whatever is done to a value, what is hidden stays in.
import { inspect } from 'node:util';
import { ClassSerializerInterceptor, ConflictException, Controller, Get, Res, UseInterceptors } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsInt, IsString, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { Holds, Kind, KindError, type KindOptions, make, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { KindModule, KindResponse } from 'sealed-kinds/nest';
import { start } from './integrations/nest/support';
import { thrownBy } from './support/errors';

const HIDDEN = 'h1dden';
const SHOWN = 'sh0wn';
const FOR_STAFF = `staff-${HIDDEN}`;

type Collection = 'one' | 'array' | 'record' | 'map';
interface ClassSketch {
  /** `excluded` and `masked` are open to input, `constant` and `grouped` have a default, and `stray` is only in the stored row. */
  hidden: ('excluded' | 'constant' | 'grouped' | 'masked' | 'secret' | 'stray')[];
  isInherited: boolean;
  inner?: { by: 'type' | 'holds' | 'kind'; as: Collection; options: KindOptions; sketch: ClassSketch };
}

const kindOptions: fc.Arbitrary<KindOptions> = fc.record({
  layout: fc.constantFrom('internal', 'external', 'untagged', { content: 'c' }),
});

const UNMASKED: ClassSketch['hidden'] = ['excluded', 'constant', 'grouped', 'secret', 'stray'];

const sketchOf = (depth: number, ways: ClassSketch['hidden'] = [...UNMASKED, 'masked']): fc.Arbitrary<ClassSketch> =>
  fc.record({
    hidden: fc.subarray(ways, { minLength: 1 }),
    isInherited: fc.boolean(),
    inner:
      depth === 0
        ? fc.constant(undefined)
        : fc.record({
            by: fc.constantFrom('type', 'holds', 'kind'),
            as: fc.constantFrom<Collection>('one', 'array', 'record', 'map'),
            options: kindOptions,
            sketch: sketchOf(depth - 1, ways),
          }),
  });

interface Built {
  target: any;
  input: any;
  /** Of a kind: a second variant, which declares none of the hidden fields. */
  next?: any;
}

function buildClass({ hidden, isInherited, inner }: ClassSketch, base: any = class {}): Built {
  class Fields extends base {
    @IsString() shown!: string;
    @IsInt() count = 1;
    constant = hidden.includes('constant') ? HIDDEN : SHOWN;
    grouped = hidden.includes('grouped') ? FOR_STAFF : SHOWN;
  }
  const input: any = { shown: SHOWN };
  const decorate = (key: string, ...decorators: any[]) => decorators.forEach((it) => it(Fields.prototype, key));
  if (hidden.includes('constant')) decorate('constant', Exclude());
  if (hidden.includes('grouped')) decorate('grouped', Expose({ groups: ['staff'] }));
  if (hidden.includes('excluded')) decorate('excluded', IsString(), Exclude({ toPlainOnly: true }));
  if (hidden.includes('masked'))
    decorate(
      'masked',
      IsString(),
      Transform(() => '***', { toPlainOnly: true }),
    );
  if (hidden.includes('secret'))
    decorate(
      'secret',
      Holds(() => Secret),
    );
  for (const key of ['excluded', 'masked', 'secret'] as const) if (hidden.includes(key)) input[key] = HIDDEN;
  if (inner) {
    const built = inner.by === 'kind' ? buildKind(inner.sketch, inner.options) : buildClass(inner.sketch);
    const as = inner.as === 'one' ? undefined : inner.by === 'type' ? 'array' : inner.as;
    if (inner.by === 'type')
      decorate(
        'inner',
        Type(() => built.target),
        ValidateNested({ each: as !== undefined }),
      );
    else
      decorate(
        'inner',
        (inner.by === 'kind' ? OneOf : (Holds as any))(() => built.target, { as }),
      );
    input.inner = as === undefined ? built.input : as === 'array' ? [built.input] : { key: built.input };
  }
  return { target: isInherited ? class Child extends Fields {} : Fields, input };
}

function buildKind(sketch: ClassSketch, options: KindOptions): Built {
  @Kind(options)
  abstract class Thing {}
  const { target, input } = buildClass(sketch, Thing);
  Variant(Thing)(target);
  @Variant(Thing)
  class Next extends Thing {
    @IsString() shown!: string;
    @IsInt() count = 1;
    @IsInt() step!: number;
  }
  const inputs: any = { internal: { type: 'it', ...input }, external: { it: input }, untagged: input };
  return {
    target: seal(Thing, { it: target, next: Next }),
    next: Next,
    input: inputs[options.layout as string] ?? { type: 'it', c: input },
  };
}

/** Adds a key that no class declares to each object of a stored row whose sketch asks for one. */
function addStrays(stored: any, sketch: ClassSketch): void {
  if (typeof stored !== 'object' || stored === null) return;
  if (!('shown' in stored)) return Object.values(stored).forEach((member) => addStrays(member, sketch));
  if (sketch.hidden.includes('stray')) stored.renamedSecret = HIDDEN;
  if (sketch.inner) addStrays(stored.inner, sketch.inner.sketch);
}

const viaJson = (value: unknown) => JSON.parse(JSON.stringify(value));

const steps = {
  clone: (Things: any, value: any) => Things.clone(value),
  with: (Things: any, value: any) => Things.with(value, { count: value.count + 1 }),
  patch: (Things: any, value: any) => Things.patch(value, {}),
  make: (_: any, value: any) => make<any>(value.constructor, { ...value }),
  withSpread: (Things: any, value: any) => Things.with(value, { ...value }),
  load: (Things: any, value: any) => Things.fromStored(viaJson(Things.toStored(value))),
  loadOld(Things: any, value: any, sketch: ClassSketch) {
    const stored = viaJson(Things.toStored(value));
    addStrays(stored, sketch);
    return Things.fromStored(stored);
  },
};

class Page {
  constructor(readonly held: unknown) {}
}
const wrappings = {
  array: (value: unknown) => [value],
  object: (held: unknown) => ({ held }),
  dto: (held: unknown) => new Page(held),
  toJSON: (held: unknown) => ({ held: { held, toJSON: () => held } }),
};

/** The value, and every object and secret inside it. */
function partsOf(value: any): unknown[] {
  if (typeof value !== 'object' || value === null) return [];
  const members = value instanceof Map ? [...value.values()] : Object.values(value);
  return [...(value instanceof Map ? [] : [value]), ...members.flatMap(partsOf)];
}

let current: unknown;

@Controller()
class Routes {
  @Get('returned') returned() {
    return current;
  }
  @Get('serialized') @UseInterceptors(ClassSerializerInterceptor) serialized() {
    return current;
  }
  @Get('sent') sent(@Res() response: any) {
    response.send(current);
  }
  @Get('thrown') thrown() {
    throw new ConflictException({ current });
  }
}

it('shows no hidden value in encode, a response, an error message or a schema', async () => {
  const { app } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] });
  const url = await app.getUrl();
  const property = fc.asyncProperty(
    fc.nat(2).chain(sketchOf),
    kindOptions,
    fc.array(fc.constantFrom(...(Object.keys(steps) as (keyof typeof steps)[])), { maxLength: 4 }),
    fc.array(fc.constantFrom(...(Object.keys(wrappings) as (keyof typeof wrappings)[])), { maxLength: 2 }),
    fc.constantFrom('returned', 'serialized', 'sent', 'thrown'),
    async (sketch, options, chain, wrappers, route) => {
      const { target: Things, input } = buildKind(sketch, options);
      const value = chain.reduce((held, step) => steps[step](Things, held, sketch), Things.decode(input));
      current = wrappers.reduce<unknown>((held, wrapper) => wrappings[wrapper](held), partsOf(value));
      const outputs = [
        JSON.stringify(Things.encode(value)),
        Things.stringify(value),
        await (await fetch(`${url}/${route}`)).text(),
      ];
      for (const output of outputs) expect(output).toContain(SHOWN);

      const broken = (data: unknown) => JSON.parse(JSON.stringify(data).replaceAll(`"${SHOWN}"`, '[]'));
      const errors = [
        () => Things.decode(broken(input)),
        () => Things.parse(JSON.stringify(input).slice(0, -1)),
        () => Things.encode({ ...value }),
        () => Things.encode(Things.with(value, { shown: new Date(NaN) })),
        () => Things.fromStored({ ...viaJson(Things.toStored(value)), type: 'gone' }),
        () => Things.match(value, {}),
      ].map(thrownBy);
      for (const error of errors) expect(error).toBeInstanceOf(KindError);
      outputs.push(...errors.map((error) => `${error.stack} ${JSON.stringify(error)}`));
      outputs.push(JSON.stringify([Things.jsonSchema(), Things.jsonSchema({ side: 'output' })]));
      for (const output of outputs) expect(output).not.toMatch(/h1dden|\[secret]"/);
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 60 });
});

const moves = {
  spread: (Next: any, value: any) => make<any>(Next, { ...value, type: undefined, step: 1 }),
  instance: (Next: any, value: any) => Object.assign(make<any>(Next, value), { step: 1 }),
  assign: (Next: any, value: any) => Object.assign(new Next(), value, { step: 1 }),
};

const countHidden = (value: unknown) => inspect(value, { depth: null }).split(HIDDEN).length - 1;

it('shows none, and erases none, after moves to another variant and patches, under any groups', async () => {
  const { app } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] });
  const url = await app.getUrl();
  const groupSets = fc.subarray(['staff', 'guest']);
  const property = fc.asyncProperty(
    fc.nat(2).chain(sketchOf),
    fc.record({ unknownKeys: fc.constantFrom('strip', 'keep'), hideUndeclaredKeys: fc.boolean() }),
    fc.array(fc.tuple(fc.constantFrom('spread', 'instance', 'assign', 'patch', 'clone', 'with'), groupSets), {
      minLength: 1,
      maxLength: 4,
    }),
    groupSets,
    fc.constantFrom('returned', 'serialized', 'sent', 'thrown'),
    async (sketch, options, chain, groups, route) => {
      const { target: Things, next: Next, input } = buildKind(sketch, { layout: 'internal', ...options });
      const first = Things.decode(input);
      const value = chain.reduce((held, [step, patchGroups]) => {
        if (step === 'patch') return Things.patch(held, { count: 7 }, { groups: patchGroups });
        return step === 'clone' || step === 'with' ? steps[step](Things, held) : moves[step](Next, held);
      }, first);
      expect(countHidden(value)).toBe(countHidden(first));

      current = { value };
      const forAnyone = [Things.stringify(value), await (await fetch(`${url}/${route}`)).text()];
      const forGroups = [JSON.stringify(Things.encode(value, { groups })), Things.stringify(value, { groups })];
      const isStaff = groups.includes('staff');
      if (isStaff && sketch.hidden.includes('grouped') && !(value instanceof Next))
        for (const output of forGroups) expect(output).toContain(FOR_STAFF);
      for (const output of [...forAnyone, ...forGroups.map((it) => (isStaff ? it.replaceAll(FOR_STAFF, '') : it))]) {
        expect(output).toContain(SHOWN);
        expect(output).not.toMatch(/h1dden|\[secret]/);
      }
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 40 });
});

it("shows none in cached JSON under @KindResponse, nor in Swagger's document and its examples", async () => {
  // Plain data does not show whether a mask has been applied to it.
  const sketches = fc.nat(2).chain((depth) => sketchOf(depth, UNMASKED));
  const samples = fc.sample(fc.tuple(sketches, kindOptions), { seed: 11, numRuns: 30 });
  const controllers = samples.map(([sketch, options], at) => {
    const { target: Things, input } = buildKind(sketch, options);
    const value = Things.decode(input);
    @Controller(String(at))
    class Cached {
      @Get() @KindResponse(Things, { as: 'array' }) get() {
        return viaJson([value, Things.toStored(value)]);
      }
    }
    return Cached;
  });
  const { app, http } = await start({ imports: [KindModule.forRoot()], controllers });
  for (const at of controllers.keys()) {
    const { text } = await http.get(`/${at}`);
    expect(text).toContain(SHOWN);
    expect(text).not.toMatch(/h1dden|\[secret]/);
  }
  const document = JSON.stringify(SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  expect(document).toContain('"example"');
  expect(document).not.toContain(HIDDEN);
});
