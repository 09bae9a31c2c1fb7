import { Kind, registry, seal, Variant } from 'sealed-kinds';
import { expectFault } from '../support/errors';

describe('a kind inside a kind', () => {
  function declare(innerOptions?: object) {
    @Kind()
    abstract class GeoJson {}
    @Kind()
    @Variant(GeoJson, innerOptions)
    abstract class Geometry extends GeoJson {}
    abstract class Flat extends Geometry {}
    @Variant(Geometry)
    class Point extends Flat {}
    @Variant(GeoJson)
    class Feature extends GeoJson {}
    return { GeoJson, Geometry, Point, Feature };
  }

  it.each(['inner', 'outer'])('lets a leaf belong to both when the %s is sealed first', (first) => {
    const { GeoJson, Geometry, Point, Feature } = declare({ description: 'allowed here' });
    const outer = () => seal(GeoJson, { Feature, point: Point });
    const early = first === 'outer' ? outer() : undefined;
    const Geometries = seal(Geometry, { Point });
    const GeoJsons = early ?? outer();
    expect([GeoJsons.tagOf(new Point()), Geometries.tagOf(new Point())]).toEqual(['point', 'Point']);
    expect(Geometries.is(new Feature())).toBe(false);
  });

  it('demands the leaves in place of the inner kind', () => {
    const { GeoJson, Geometry, Point, Feature } = declare();
    seal(Geometry, { 'a point': Point });
    expectFault(
      () => seal(GeoJson, { Geometry, Feature }),
      'KIND_LISTS_KIND',
      'Geometry is a kind',
      '`"a point": Point`',
    );
  });

  it('refuses a new leaf once the outer kind is sealed', () => {
    const { GeoJson, Geometry, Point, Feature } = declare();
    seal(GeoJson, { Point, Feature });
    expectFault(() => Variant(Geometry)(class Line extends Geometry {}), 'KIND_ALREADY_SEALED', 'GeoJson is already');
  });

  it('refuses a leaf that does not extend the inner kind', () => {
    const { GeoJson, Geometry, Point, Feature } = declare();
    @Variant(Geometry)
    class Line extends GeoJson {}
    expectFault(() => seal(GeoJson, { Point, Line, Feature }), 'KIND_NOT_EXTENDED', 'Line does not extend Geometry');
  });

  it('refuses options that would do nothing on the inner kind', () => {
    const { GeoJson, Point, Feature } = declare({ final: true });
    expectFault(() => seal(GeoJson, { Point, Feature }), 'OPTION_INVALID', 'Geometry is a kind, so "final"');
  });

  it('prefers the outer kind’s own fallback', () => {
    const { GeoJson, Geometry, Point, Feature } = declare();
    @Variant(Geometry, { fallback: true })
    class OtherGeometry extends Geometry {}
    @Variant(GeoJson, { fallback: true })
    class Other extends GeoJson {}
    expect(seal(GeoJson, { OtherGeometry, Point, Feature, Other }).decode({ type: '?' })).toBeInstanceOf(Other);
  });
});

describe('a kind around another', () => {
  @Kind()
  abstract class Outer {}
  @Kind()
  @Variant(Outer)
  class Inner extends Outer {}
  @Variant(Inner, { fallback: true })
  class Leaf extends Inner {}
  const Outers = seal(Outer, { ...seal(Inner, { leaf: Leaf }).variants });

  it('takes the inner fallback where it has none of its own', () => {
    expect(Outers.decode({ type: 'new' })).toBeInstanceOf(Leaf);
  });

  it('knows a subclass of a leaf, and not an instance of the inner kind', () => {
    expect([new (class extends Leaf {})(), new Inner()].map(Outers.is)).toEqual([true, false]);
  });
});

describe('the registry, of inner kinds without a handle', () => {
  function declare() {
    @Kind({ layout: { content: 'data' }, unknownKeys: 'reject' })
    abstract class Ticket {}
    @Kind()
    @Variant(Ticket)
    abstract class Live extends Ticket {}
    @Kind()
    @Variant(Live)
    abstract class Stalled extends Live {}
    @Variant(Live)
    class Open extends Live {}
    @Variant(Stalled)
    class Blocked extends Stalled {}
    @Variant(Ticket)
    class Closed extends Ticket {}
    const sealTickets = () => seal(Ticket, { closed: Closed, open: Open, blocked: Blocked }, { discriminator: 'is' });
    return { Ticket, Live, Stalled, Open, Blocked, sealTickets };
  }
  const tagsIn = (kind: any) => registry.kind(kind)!.variants.map(({ tag }) => tag);

  it('knows the tag of a class, a subclass and an instance at any depth, once the outer kind is sealed', () => {
    const { Open, Blocked, sealTickets } = declare();
    expect(registry.variant(Blocked)?.tag).toBeUndefined();
    sealTickets();
    const subjects = [Open, Blocked, class extends Blocked {}, new Blocked()];
    expect(subjects.map((subject) => registry.variant(subject)?.tag)).toEqual([
      'open',
      'blocked',
      'blocked',
      'blocked',
    ]);
  });

  it('describes the inner kind by the tags, the order and the format that its values have', () => {
    const { Live, Stalled, sealTickets } = declare();
    sealTickets();
    expect([tagsIn(Live), tagsIn(Stalled)]).toEqual([['open', 'blocked'], ['blocked']]);
    const format = { discriminator: 'is', layout: { content: 'data' }, unknownKeys: 'reject' };
    expect(registry.kind(Stalled)).toMatchObject({ name: 'Stalled', sealed: false, ...format });
  });

  it('goes by the innermost kind that has a handle', () => {
    const { Ticket, Live, Stalled, Open, Blocked, sealTickets } = declare();
    sealTickets();
    seal(Live, { OPEN: Open, BLOCKED: Blocked });
    expect(registry.variant(Blocked)?.tag).toBe('BLOCKED');
    expect([tagsIn(Stalled), tagsIn(Ticket)]).toEqual([['BLOCKED'], ['closed', 'open', 'blocked']]);
  });
});
