import { contract, Kind, lazy, type Of, seal, Variant } from 'sealed-kinds';
import { hasType } from '../has-type';

interface Market {
  quote(): number;
}
class PaperMarket implements Market {
  quote() {
    return 0;
  }
}
class LiveMarket extends PaperMarket {
  trade() {}
}

@Kind()
abstract class Exchange {
  declare readonly [contract]?: Market;
  abstract readonly type: string;
}

// `concrete` is checked against the decorated class.
@Variant(Exchange, { concrete: lazy(() => LiveMarket) })
class Live extends Exchange {
  declare readonly [contract]?: LiveMarket;
  readonly type = 'live';
}
// @ts-expect-error a market, but not the narrower one that the variant promises
@Variant(Exchange, { concrete: PaperMarket })
class Boastful extends Exchange {
  declare readonly [contract]?: LiveMarket;
  readonly type = 'boastful';
}
// @ts-expect-error nor when it is lazy
@Variant(Exchange, { concrete: lazy(() => PaperMarket) })
class LazilyBoastful extends Exchange {
  declare readonly [contract]?: LiveMarket;
  readonly type = 'boastful';
}

// So is `create`, whose fields are typed. The constructor may be private.
@Variant(Exchange, { create: (fields) => (hasType<number>()(fields.fee), Private.of(fields.fee)) })
class Private extends Exchange {
  readonly type = 'private';
  private constructor(readonly fee: number) {
    super();
  }
  static of(fee: number) {
    return new Private(fee);
  }
}
// @ts-expect-error it builds another variant of the kind
@Variant(Exchange, { create: () => new Live() })
class Impostor extends Exchange {
  readonly type = 'impostor';
}
// @ts-expect-error there is no such field
@Variant(Exchange, { create: (fields) => new Misspelt(fields.fea) })
class Misspelt extends Exchange {
  readonly type = 'misspelt';
  constructor(readonly fee: number) {
    super();
  }
}
@Variant(Exchange, { create: (fields: { secret: string }) => new Hidden(fields.secret) })
class Hidden extends Exchange {
  readonly type = 'hidden';
  constructor(private readonly secret: string) {
    super();
  }
}
// @ts-expect-error it does not extend the kind
@Variant(Exchange)
class Stranger {}

const Exchanges = seal(Exchange, { live: Live, private: Private });
declare const exchange: Exchange;
hasType<number>()(Exchanges.match(exchange, { live: () => 0, private: (value) => value.fee }));
hasType<Private>()(Exchanges.expect(exchange, Private));

// A kind inside a kind.
@Kind()
abstract class GeoJson {
  abstract readonly type: string;
}
@Kind()
@Variant(GeoJson)
abstract class Geometry extends GeoJson {
  abstract area(): number;
}
@Variant(Geometry)
class Point extends Geometry {
  readonly type = 'Point';
  area() {
    return 0;
  }
}
@Variant(GeoJson)
class Feature extends GeoJson {
  readonly type = 'Feature';
}
const Geometries = seal(Geometry, { Point });
const GeoJsons = seal(GeoJson, { ...Geometries.variants, Feature });
declare const document: Of<typeof GeoJsons>;
if (Geometries.is(document)) hasType<Point>()(document);
else hasType<Feature>()(document);
// @ts-expect-error the inner kind's variants need arms
GeoJsons.match(document, { Feature: () => 0 });
// @ts-expect-error a feature is no geometry
Geometries.tagOf(new Feature());
// @ts-expect-error the kind's abstract members bind every variant
class Flat extends Geometry {
  readonly type = 'Flat';
}

// A generic kind.
@Kind()
abstract class Outcome {
  abstract readonly type: string;
}
@Variant(Outcome, { create: ({ value }) => new Ok(value) })
class Ok<T> extends Outcome {
  readonly type = 'ok';
  constructor(readonly value: T) {
    super();
  }
}
@Variant(Outcome)
class Err<E> extends Outcome {
  readonly type = 'err';
  constructor(readonly error: E) {
    super();
  }
}
const Results = seal(Outcome, { ok: Ok, err: Err });
type Result<T, E> = Ok<T> | Err<E>;
declare const result: Result<Date, string>;
hasType<Date | string>()(Results.match(result, { ok: (ok) => ok.value, _: (err) => err.error }));
hasType<Ok<Date> | undefined>()(Results.as(result, Ok));
hasType<Date>()(Results.expect(result, Ok).value);
if (Results.is(result, Ok)) hasType<Date>()(result.value);

function map<T, U, E>(from: Result<T, E>, change: (value: T) => U): Result<U, E> {
  return Results.match(from, { ok: (ok) => new Ok(change(ok.value)), err: (err) => err });
}
function isErr<R extends Result<unknown, unknown>>(from: R): boolean {
  return Results.match(from, { ok: () => false, err: (err) => err.error !== undefined });
}
function feeOf<E extends Exchange>(from: E): number {
  const fee = (value: Private) => value.fee;
  Exchanges.matchFirst(from)
    .when('live', () => 0)
    .when('private', (value) => value.fee)
    .exhaustive();
  Exchanges.match(from, { live: () => '', _: (rest) => rest.type });
  return Exchanges.match(from, { live: () => 0, private: (value) => fee(value) });
}
// @ts-expect-error the declared parameter disagrees with the field
@Variant(Exchange, { create: (fields: { fee: string }) => new Mistyped(fields.fee.length) })
class Mistyped extends Exchange {
  readonly type = 'mistyped';
  constructor(readonly fee: number) {
    super();
  }
}
