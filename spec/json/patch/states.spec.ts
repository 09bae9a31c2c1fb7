import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, make, OneOf, seal, Variant } from 'sealed-kinds';
import { Draft, Paid, patchFaults, type State, States } from './support';

const [draft, paid] = [{ type: 'draft' }, { type: 'paid' }];

class Shipment {
  @OneOf(() => States) state: State = new Draft();
  @IsOptional() @IsString() note?: string;
}
class Parcel {
  @ValidateNested() @Type(() => Shipment) shipment = new Shipment();
}
const shipped = (): Shipment => make(Shipment, { state: new Paid(), note: 'a' });

class Order {
  @OneOf(() => States) state: State = new Draft();
  @OneOf(() => States, { optional: true }) refund?: State;
  @OneOf(() => States, { nullable: true }) dispute: State | null = null;
  @Holds(() => Shipment) shipment = new Shipment();
  @Holds(() => Shipment, { optional: true }) second?: Shipment;
  @Holds(() => Parcel) parcel = new Parcel();
  @OneOf(() => States, { as: 'record' }) named: Record<string, State> = { a: new Draft() };
  @Holds(() => Shipment, { as: 'map' }) mapped = new Map<string, Shipment>();
  @OneOf(() => States, { as: 'array' }) steps: State[] = [];
  @Holds(() => Shipment, { as: 'set' }) all = new Set<Shipment>();
  @Expose() @Transform(({ value }) => value ?? new Draft()) @OneOf(() => States) filled!: State;
  @Transform(({ value }) => value && States.decode(value), { toClassOnly: true }) @Allow() built?: State;
  @Allow() loose: unknown = new Draft();
  undecorated: State = new Draft();
}
const Orders = codec(Order);
const order = (fields: object): Order => Object.assign(Orders.decode({}), fields);

describe('null', () => {
  it.each<[string, () => unknown]>([
    ['state', () => new Paid()],
    ['refund', () => new Paid()],
    ['dispute', () => new Paid()],
    ['shipment', shipped],
    ['second', shipped],
    ['parcel', () => make(Parcel, { shipment: shipped() })],
    ['named', () => ({ a: new Paid() })],
    ['named', () => ({ a: new Draft(), b: new Paid() })],
    ['mapped', () => new Map([['a', shipped()]])],
    ['steps', () => [new Paid()]],
    ['all', () => new Set([shipped()])],
    ['filled', () => new Paid()],
    ['built', () => new Paid()],
    ['loose', () => new Paid()],
    ['undecorated', () => new Paid()],
  ])('neither moves nor removes a state in the field %s', async (key, held) => {
    const [value, options] = [order({ [key]: held() }), { unknownKeys: 'keep' } as const];
    expect(patchFaults(Orders, value, { [key]: null }, options)).toEqual([`${key}:stateChange`]);
    await expect(Orders.patchAsync(value, { [key]: null }, options)).rejects.toThrow('only an event');
  });

  it('resets a field whose state stays the same variant, and keeps its closed fields', () => {
    const state = make(Draft, { title: 'a', enteredBy: 'ada' });
    const value = order({ state, shipment: make(Shipment, { state, note: 'a' }) });
    const next = Orders.patch(value, { state: null, shipment: null, refund: null, steps: null });
    const kept = make(Draft, { enteredBy: 'ada' });
    expect(next).toEqual(order({ state: kept, shipment: make(Shipment, { state: kept }) }));
    expect(state.title).toBe('a');
  });

  it('removes an entry of a record or a map, with its state', () => {
    const value = order({ named: { a: new Paid() }, mapped: new Map([['a', shipped()]]) });
    expect(Orders.patch(value, { named: { a: null }, mapped: { a: null } })).toEqual(order({ named: {} }));
  });

  it('removes a class that only points to the holder of a state', () => {
    class Note {
      @IsString() text = '';
      order?: object;
    }
    class Noted extends Order {
      @Holds(() => Note, { optional: true }) note?: Note;
    }
    const value = codec(Noted).decode({ state: paid, note: {} });
    value.note!.order = value;
    expect(codec(Noted).patch(value, { note: null }).note).toBeUndefined();
  });

  it('does not get the default of a `create` either', () => {
    @Kind()
    abstract class Job {}
    @Variant(Job, { create: ({ state }) => new Import(state) })
    class Import extends Job {
      @OneOf(() => States, { optional: true }) readonly state: State;
      constructor(state: State = new Draft()) {
        super();
        this.state = state;
      }
    }
    const Jobs = seal(Job, { import: Import });
    expect(patchFaults(Jobs, new Import(new Paid()), { state: null })).toEqual(['state:stateChange']);
    const next = Jobs.patch(new Import(make(Draft, { title: 'a', enteredBy: 'ada' })), { state: null });
    expect(next).toEqual(new Import(make(Draft, { enteredBy: 'ada' })));
  });

  it('does not reach a state that is closed to input through the class around it', () => {
    class Review {
      @Exclude() state: State = new Draft();
      @IsInt() stars = 0;
    }
    class Product {
      @Holds(() => Review) review = new Review();
    }
    const value = make(Product, { review: make(Review, { state: new Paid(), stars: 3 }) });
    expect(codec(Product).patch(value, { review: null }).review).toEqual(make(Review, { state: new Paid() }));
  });
});

describe('another value in the place of a state', () => {
  it.each<[string, unknown]>([
    ['built', draft],
    ['loose', 'draft'],
    ['loose', [1]],
    ['undecorated', 'draft'],
  ])('is refused in the field %s: %j', (key, change) => {
    const faults = patchFaults(Orders, order({ [key]: new Paid() }), { [key]: change }, { unknownKeys: 'keep' });
    expect(faults).toEqual([`${key}:stateChange`]);
  });

  it('is a patch of that state where unknown keys are kept', () => {
    const [value, options] = [order({}), { unknownKeys: 'keep' } as const];
    expect(patchFaults(Orders, value, { undecorated: paid }, options)).toEqual(['undecorated.type:stateChange']);
    const { undecorated } = Orders.patch(value, { undecorated: { title: 'a' } }, options);
    expect(undecorated).toStrictEqual(make(Draft, { title: 'a' }));
  });

  it('may be the first state of an empty field', () => {
    expect(Orders.patch(order({}), { refund: paid }).refund).toBeInstanceOf(Paid);
  });
});

describe('a list that holds states', () => {
  const value = order({ steps: [new Paid(), new Draft()], all: new Set([shipped()]) });

  it.each([[[]], [[paid]], [[draft]], [[paid, draft]], [[draft, paid, draft]]])('may become %j', (steps) => {
    expect(Orders.encode(Orders.patch(value, { steps }))).toMatchObject({ steps });
  });

  it.each([[[draft, draft]], [[draft, paid]], [[paid, paid, paid]]])('may not become %j', (steps) => {
    expect(patchFaults(Orders, value, { steps })).toEqual(['steps:stateChange']);
  });

  it('does not move a state in a member', () => {
    expect(patchFaults(Orders, value, { all: [{ note: 'b' }] })).toEqual(['all:stateChange']);
    expect(patchFaults(Orders, value, { all: [{ note: 'b', state: paid }] })).toEqual([]);
  });
});

describe('another tag of a kind whose variants hold a state', () => {
  @Kind()
  abstract class Delivery {
    @OneOf(() => States) state: State = new Draft();
    @Holds(() => Shipment, { optional: true }) shipment?: Shipment;
  }
  @Variant(Delivery)
  class Post extends Delivery {
    @OneOf(() => States) customs: State = new Draft();
  }
  @Variant(Delivery)
  class Courier extends Delivery {
    @OneOf(() => States) customs: State = new Draft();
  }
  @Variant(Delivery)
  class Pickup extends Delivery {}
  const Deliveries = seal(Delivery, { post: Post, courier: Courier, pickup: Pickup });
  const fields = { state: make(Paid, { enteredBy: 'ada' }), shipment: shipped() };
  const post = make(Post, { ...fields, customs: new Paid() });

  it('keeps the states that both inherit, named or not', () => {
    expect(Deliveries.patch(post, { type: 'pickup' })).toEqual(make(Pickup, fields));
    expect(Deliveries.patch(post, { type: 'pickup', state: paid })).toEqual(make(Pickup, fields));
  });

  it('moves none', () => {
    expect(patchFaults(Deliveries, post, { type: 'pickup', state: draft })).toEqual(['state:stateChange']);
    expect(patchFaults(Deliveries, post, { type: 'pickup', shipment: {} })).toEqual(['shipment:stateChange']);
    expect(patchFaults(Deliveries, post, { type: 'courier' })).toEqual(['customs:stateChange']);
    expect(patchFaults(Deliveries, post, { type: 'courier', customs: paid })).toEqual([]);
  });
});
