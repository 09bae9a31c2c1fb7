// Only compiled: whatever a call returns must be nameable in a consumer's declarations.
import {
  type AnyHandle,
  columns,
  Kind,
  lazy,
  type EventOf,
  type Of,
  product,
  registry,
  seal,
  stay,
  Variant,
} from 'sealed-kinds';
import { trackTransitions, transitionPaths } from 'sealed-kinds/testing';
import { Alarms, Circle, Depth, Namer, Printers, Ready, type Shape, Shapes } from './tour.js';

@Kind()
export abstract class Sum {}
@Variant(Sum)
export class Zero extends Sum {}
@Variant(Sum)
export class Many extends Sum {
  count = 2;
}
export const Sums = seal(Sum, { circle: Zero, group: Many }, { mirrors: Shapes });
const Jobs = product(Shapes, Printers);

export const everyCall = (shape: Shape, known: Of<typeof Shapes>, state: Of<typeof Printers>, sums: Sum[]) => ({
  handle: [Shapes, Shapes.kind, Shapes.variants, Shapes.tags] as const,
  tags: [Shapes.tagOf(shape), Sums.tagOf(new Zero()), Shapes.groupOf(Depth, shape)] as const,
  narrowed: [Shapes.as(shape, Circle), Shapes.expect(known, Circle), sums.filter((sum) => Sums.is(sum, Zero))] as const,
  matched: Shapes.match(shape, { _: (rest) => rest }),
  grouped: Shapes.matchGroup(Depth, shape, { leaf: (leaf) => leaf, _: (rest) => rest }),
  first: Shapes.matchFirst(shape)
    .when('circle', { value: 1 }, (unit) => unit)
    .otherwise((rest) => rest),
  dispatched: Shapes.dispatch(new Namer(), shape, 'cm'),
  values: [Shapes.clone(known), Shapes.with(new Circle(), { value: 1 }), Shapes.from(1), Shapes.walk(shape)] as const,
  twin: Sums.counterpart(known),
  json: [
    Shapes.decode({}),
    Shapes.safeDecodeAsync({}),
    Shapes.encode(shape),
    Shapes['~standard'].validate({}),
  ] as const,
  concretes: [Printers.resolve(state), Printers.concreteOf(state), lazy(() => Ready)] as const,
  allowed: Printers.allowed(state),
  next: Printers.send(new Ready(), 'jam'),
  given: [Printers.given(undefined), Printers.given({}).send(new Ready(), 'jam')] as const,
  product: [Jobs.combinations(), Jobs.resolve([known, state]), Jobs.match([known, state], { _: (a) => a })] as const,
  reflected: [registry.kinds(), registry.variant(shape)] as const,
  testing: [transitionPaths(Printers), trackTransitions(Printers)] as const,
});

export const { encode, tagOf, equals, toStored, decode, clone } = Shapes;
export const { can } = Printers;
export const nameOfShape = Shapes.matcher({ _: (any) => any.type });

export const genericCalls = <S extends AnyHandle, T extends Ready>(handle: S, value: Of<S>, ready: T) => ({
  read: [handle.decode({}), handle.safeDecode({}), handle.fromStored({}), handle.tagOf(value)] as const,
  next: Printers.send(ready, 'jam'),
  given: handle.given({}),
});

export const sharedEvents = () => ({ note: stay, jam: [stay, Ready] });
export const { given } = Alarms;
export const echo = <S extends AnyHandle>(event: EventOf<S>) => [event];

export const SumColumns = columns(Sums, {
  tag: 'sort',
  values: { circle: 0, group: 1 },
  fields: { count: 'n' },
  rest: 'data',
});
export const { fromRow, toRow, valuesOf } = SumColumns;
export const mappedCalls = (sum: Sum) => [toRow(sum), toRow(new Many()), fromRow({}), valuesOf(Zero)] as const;
