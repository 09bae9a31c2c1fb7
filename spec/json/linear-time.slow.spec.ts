import { Transform, Type } from 'class-transformer';
import { IsOptional, ValidateBy, ValidateIf, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { codec, DecodeError, Holds, Kind, OneOf, seal, Variant } from 'sealed-kinds';

/** The most runs of a transform or validator for one value, however deep it lies. Untagged variants take turns on it. */
const MOST_CALLS = 48;

type Each = (change: (member: any, at: number) => unknown) => unknown;

// Each is given the way to map the field's members, its value, and its holder, and reads only what it needs.
const TRANSFORMS: Record<string, ((each: (value: any) => Each, params: any) => unknown) | undefined> = {
  none: undefined,
  same: (_, { value }) => value,
  mapped: (each, { value }) => each(value)((member) => member),
  spread: (each, { value }) => each(value)((member, position) => ({ ...member, position })),
  spreadWithParent: (each, { value, obj }) => each(value)((member) => ({ ...member, position: obj.id })),
  picked: (each, { value }) => each(value)(({ type, id, name, below }) => ({ type, id, name, below })),
  assigned: (each, { value }) =>
    each(value)((member, position) => (member.id ? Object.assign(member, { position }) : member)),
  cloned: (_, { value }) => JSON.parse(JSON.stringify(value)),
  clonedWithParent: (_, { value, obj }) => obj && JSON.parse(JSON.stringify(value)),
  raw: (_, { obj, key }) => obj[key],
  rawSpread: (each, { obj, key }) => each(obj[key])((member, position) => ({ ...member, position })),
  rawCloned: (_, { obj, key }) => JSON.parse(JSON.stringify(obj[key])),
  rawUnlessEmpty: (_, { value, obj, key }) => value && obj[key],
  mending: (each, { value }) =>
    each(value)((member) => (member.type === 'LEAF' ? { ...member, type: 'leaf' } : member)),
};

const classes = fc.record({
  family: fc.constantFrom('class', 'conditional', 'tagged', 'created', 'untagged'),
  as: fc.constantFrom('one', 'array', 'record'),
  transforms: fc.tuple(...[0, 1].map(() => fc.constantFrom(...Object.keys(TRANSFORMS)))),
  isHeld: fc.boolean(),
});
type Classes = typeof classes extends fc.Arbitrary<infer T> ? T : never;

/** Two classes that hold one another, or a kind with two such variants and a leaf. */
function define({ family, as, transforms, isHeld }: Classes) {
  const calls = new Map<string, number>();
  const count = (what: string, id: number) => {
    const made = (calls.get(`${what} ${id}`) ?? 0) + 1;
    calls.set(`${what} ${id}`, made);
    // Ends a run that would otherwise take years.
    if (made > 4 * MOST_CALLS) throw new RangeError('call stack');
  };
  const each = (value: any): Each => {
    if (as === 'one') return (change) => change(value, 0);
    if (as === 'array') return (change) => value.map(change);
    return (change) => Object.fromEntries(Object.entries(value).map(([key, held], at) => [key, change(held, at)]));
  };
  const isKind = family !== 'class' && family !== 'conditional';
  @Kind(family === 'untagged' ? { layout: 'untagged' } : {})
  abstract class Tree {}
  const made = ['even', 'odd', 'leaf'].map((type, at) => {
    const target: any = class extends (isKind ? (Tree as any) : class {}) {
      type = type;
    };
    const decorate = (key: string, ...decorators: any[]) => decorators.forEach((it) => it(target.prototype, key));
    const validate = (name: string, args: any) => (count('validator', args.object.id), !name.startsWith('bad'));
    const exclaim = ({ value, obj }: any) => (count('name', obj.id), `${value}!`);
    decorate('id', IsOptional());
    decorate('position', IsOptional());
    decorate('name', Transform(exclaim, { toClassOnly: true }), ValidateBy({ name: 'good', validator: { validate } }));
    if (!isKind) decorate('type', IsOptional());
    // Only this tells the two apart, so the first candidate often fails after it has read all that is below.
    if (family === 'untagged')
      decorate('id', ValidateBy({ name: 'own', validator: { validate: (id) => id % 3 === at } }));
    if (type === 'leaf') return target;
    const options = { optional: true, ...(as !== 'one' && { as }) } as any;
    if (isKind)
      decorate(
        'below',
        OneOf(() => Tree, options),
      );
    else if (isHeld || as === 'record')
      decorate(
        'below',
        Holds((): any => made[1 - at], options),
      );
    else
      decorate(
        'below',
        IsOptional(),
        ValidateNested({ each: as !== 'one' }),
        Type((): any => made[1 - at]),
      );
    if (family === 'conditional')
      decorate(
        'below',
        ValidateIf(() => true),
      );
    const transform = TRANSFORMS[transforms[at]!];
    if (transform) {
      const counted = (params: any) => (calls.set('all', (calls.get('all') ?? 0) + 1), transform(each, params));
      decorate('below', Transform(counted, { toClassOnly: true }));
    }
    return target;
  });
  if (!isKind) return { handle: codec(made[0]) as any, calls };
  for (const target of made) {
    const create = (fields: object) => Object.assign(new target(), fields);
    (Variant as any)(Tree, family === 'created' ? { create } : {})(target);
  }
  return { handle: (seal as any)(Tree, { even: made[0], odd: made[1], leaf: made[2] }), calls };
}

const inputs = fc.record({
  levels: fc.array(fc.record({ before: fc.nat(1), after: fc.nat(1) }), { minLength: 60, maxLength: 80 }),
  fault: fc.constantFrom('none', 'none', 'name', 'tag', 'primitive', 'case'),
});
type Inputs = typeof inputs extends fc.Arbitrary<infer T> ? T : never;

/** A long chain with leaves beside it, and perhaps a fault at its end. */
function treeOf({ levels, fault }: Inputs, { as, family, transforms }: Classes) {
  let size = 0;
  const node = (type: string, name = 'n') => {
    const id = 3 * size++ + ['even', 'odd', 'leaf'].indexOf(type);
    return { ...(family !== 'untagged' && { type }), id, name };
  };
  const isTagged = family === 'tagged' || family === 'created';
  const needsMending = fault === 'case' && isTagged && transforms.every((name) => name === 'mending');
  const leaf = () => ({ ...node('leaf'), ...(needsMending && { type: 'LEAF' }) });
  const isValid = fault === 'none' || fault === 'case' || (fault === 'tag' && !isTagged);
  let input: any = fault === 'primitive' ? 5 : node('leaf', fault === 'name' ? 'bad' : 'n');
  if (fault === 'tag' && isTagged) input.type = 'misspelt';
  for (const [level, { before, after }] of [...levels.entries()].reverse()) {
    const members =
      as === 'one' ? [] : [...Array.from({ length: before }, leaf), input, ...Array.from({ length: after }, leaf)];
    const below = as === 'one' ? input : as === 'array' ? members : { ...members };
    input = { ...node(level % 2 ? 'odd' : 'even'), below };
  }
  return { input, size, isValid };
}

function namesIn(value: any): string[] {
  if (value.id === undefined) return Object.values(value).flatMap(namesIn);
  return [value.name, ...(value.below ? namesIn(value.below) : [])];
}

const CALLS: Record<string, (handle: any, input: any, forget: () => void) => unknown> = {
  decode: (handle, input) => handle.decode(input),
  parse: (handle, input) => handle.parse(JSON.stringify(input)),
  'patch that adds a tree': (handle, input, forget) => {
    const root = handle.decode({ ...input, below: undefined });
    forget();
    return handle.patch(root, input);
  },
};

it.each(Object.keys(CALLS))(
  'runs each transform and validator a bounded number of times for a value, in %s',
  (call) => {
    fc.assert(
      fc.property(classes, inputs, (declared, shape) => {
        // Each deep copy is a new value, which must pass its validators before `create` or the choice of a variant.
        fc.pre(
          !['created', 'untagged'].includes(declared.family) || !declared.transforms.some((it) => /^cloned/.test(it)),
        );
        const { handle, calls } = define(declared);
        const { input, size, isValid } = treeOf(shape, declared);
        let outcome: unknown;
        try {
          outcome = CALLS[call]!(handle, input, () => calls.clear());
        } catch (error) {
          outcome = error;
        }
        expect(calls.get('all') ?? 0).toBeLessThanOrEqual(MOST_CALLS * size);
        calls.delete('all');
        expect(Math.max(0, ...calls.values())).toBeLessThanOrEqual(MOST_CALLS);
        if (isValid) {
          if (outcome instanceof Error) throw outcome;
          expect(namesIn(outcome)).toEqual(Array(size).fill('n!'));
        } else {
          expect(outcome).toBeInstanceOf(DecodeError);
          expect((outcome as DecodeError).code).not.toBe('DECODE_TOO_DEEP');
        }
      }),
      { seed: 24, numRuns: 50, endOnFailure: true },
    );
  },
);
