import Decimal from 'decimal.js';
import { DateTime } from 'luxon';
import { type AnyHandle, Holds, Kind, type Of, type Scalar, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { hasType } from '../has-type';

const Decimals = scalar(Decimal, {
  decode: (text) => new Decimal(hasText(text)),
  encode: (amount) => amount.toString(),
  schema: { type: 'string', format: 'decimal' },
});
declare function hasText(text: string): string;
hasType<Scalar<Decimal>>()(Decimals);

const Times = scalar(DateTime, {
  decode: (text: string) => DateTime.fromISO(text),
  encode: (time) => time.toISO(),
  schema: { type: 'string' },
});
const Base64 = scalar(Buffer, {
  decode: (text) => Buffer.from(text, 'base64'),
  encode: (bytes) => bytes.toString('base64'),
  schema: { type: 'string' },
});
const Keys = scalar(Secret, { store: (key) => [key.reveal()], restore: (stored) => new Secret(stored.join()) });
hasType<Scalar<Secret>>()(Keys);

// @ts-expect-error The schema says number.
scalar(Decimal, { decode: (text: string) => new Decimal(text), encode: String, schema: { type: 'number' } });
const sharedSchema = { type: 'string' };
scalar(Decimal, { decode: (text: string) => new Decimal(text), encode: String, schema: sharedSchema });
// @ts-expect-error JSON has no such type.
scalar(Decimal, { decode: (text) => new Decimal(text), encode: () => null, schema: { type: 'text' } });
// @ts-expect-error It decodes to another class.
scalar(Decimal, { decode: (text) => new Date(text), encode: String, schema: { type: 'string' } });
// @ts-expect-error `store` needs `restore`.
scalar(Decimal, { decode: (text) => new Decimal(text), encode: String, schema: { type: 'string' }, store: String });
// @ts-expect-error A secret never goes out.
scalar(Secret, { decode: (text: string) => new Secret(text), encode: String, schema: { type: 'string' } });

class Label {
  text = '';
}

@Kind()
abstract class Tree {
  abstract readonly type: string;
}
@Variant(Tree)
class Leaf extends Tree {
  readonly type = 'leaf';
}
@Variant(Tree)
class Branch extends Tree {
  readonly type = 'branch';
  @Holds(() => Tree, { as: 'array' }) children!: Tree[];
  @Holds(() => Tree, { as: 'map' }) named!: Map<string, Leaf | Branch>;
}
const Trees = seal(Tree, { leaf: Leaf, branch: Branch });

class Fitting {
  @Holds(() => Decimals) readonly price!: Decimal;
  @Holds(() => Decimals, { optional: true, nullable: true }) discount?: Decimal | null;
  @Holds(() => Decimals, { as: 'array' }) steps!: readonly Decimal[];
  @Holds(() => Decimals, { as: 'set' }) seen!: ReadonlySet<Decimal>;
  @Holds(() => Times) at!: DateTime;
  @Holds(() => Base64) bytes!: Buffer;
  @Holds(() => Buffer) raw!: Buffer;
  @Holds(() => Float32Array) weights!: Float32Array;
  @Holds(() => Secret) key!: Secret;
  @Holds(() => Keys) encrypted!: Secret;
  @Holds(() => String, { as: 'record' }) names!: Record<string, string>;
  @Holds(() => BigInt) id!: bigint;
  @Holds(() => Date) since!: Date;
  @Holds(() => Object) anything!: object;
  @Holds(() => Label, { as: ['map', 'array'] }) rows!: Map<string, Label[]>;
  @Holds(() => Trees, { as: 'array', nullableElements: true }) trees!: (Tree | null)[];
  @Holds(() => Trees) tree!: Of<typeof Trees>;
  @Holds(() => Decimals) private cost!: Decimal;
}

class Misfitting {
  // @ts-expect-error A Decimal is no number.
  @Holds(() => Decimals) price!: number;
  // @ts-expect-error A Secret is no string.
  @Holds(() => Secret) key!: string;
  // @ts-expect-error `as` is missing.
  @Holds(() => Label) labels!: Label[];
  // @ts-expect-error The field is no collection.
  @Holds(() => Decimals, { as: 'array' }) one!: Decimal;
  // @ts-expect-error It is a Map.
  @Holds(() => Label, { as: 'record' }) byName!: Map<string, Label>;
  // @ts-expect-error The nesting is the other way round.
  @Holds(() => Label, { as: ['array', 'map'] }) rows!: Map<string, Label[]>;
  // @ts-expect-error The field cannot be null.
  @Holds(() => Decimals, { nullable: true }) discount!: Decimal;
  // @ts-expect-error Its elements cannot be null.
  @Holds(() => Trees, { as: 'array', nullableElements: true }) trees!: Tree[];
  // @ts-expect-error Any variant may come.
  @Holds(() => Trees) leaf!: Leaf;
  // @ts-expect-error It is not of this kind.
  @Holds(() => Tree) label!: Label;
  // @ts-expect-error There is no such option.
  @Holds(() => Decimals, { each: true }) all!: Decimal;
}

function pageOf<S extends AnyHandle>(kind: S) {
  class Page {
    @Holds(() => kind, { as: 'array' }) items!: Of<S>[];
  }
  return Page;
}
