import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { codec, type DtoCodec, type Issue, Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { hasType } from '../has-type';

@Kind()
abstract class Shape {
  abstract readonly type: string;
}
@Variant(Shape)
class Dot extends Shape {
  readonly type = 'dot';
}
@Variant(Shape)
class Group extends Shape {
  readonly type = 'group';
  @OneOf(() => Shape, { as: 'array' }) readonly members!: Shape[];
}
const Shapes = seal(Shape, { dot: Dot, group: Group });
declare const inputs: unknown[];

hasType<Dot | Group>()(Shapes.decode(inputs[0], { coerce: true, groups: ['a'] }));
hasType<Dot | Group>()(Shapes.parse(new Uint8Array(), { maxBytes: 10 }));
hasType<Dot | Group>()(Shapes.fromStored(Shapes.toStored(new Dot())));
hasType<Promise<Dot | Group>>()(Shapes.decodeAsync(inputs[0]));
hasType<(Dot | Group)[]>()(inputs.map(Shapes.decode));
hasType<Record<string, unknown>[]>()([new Dot()].map(Shapes.encode));

const result = Shapes.safeDecode(inputs[0]);
if (result.ok) hasType<Dot | Group>()(result.value);
else hasType<readonly Issue[]>()(result.issues);
// @ts-expect-error the value is there only once `ok` has been checked
void result.value;

declare const inferred: StandardSchemaV1.InferOutput<typeof Shapes>;
hasType<Dot | Group>()(inferred);
export const standard: StandardSchemaV1 & StandardJSONSchemaV1 = Shapes;

// @ts-expect-error there is no such mode
Shapes.decode(inputs[0], { unknownKeys: 'allow' });
// @ts-expect-error only `parse` sees bytes
Shapes.decode(inputs[0], { maxBytes: 10 });
// @ts-expect-error `parse` takes text or bytes, not data
Shapes.parse({ type: 'dot' });
// @ts-expect-error a string is no variant
Shapes.encode('dot');
// @ts-expect-error there is no such dialect
Shapes.jsonSchema({ target: 'draft-04' });

export class Canvas {
  @OneOf(() => Shapes, { nullable: true, optional: true }) mask?: Shape | null;
  // @ts-expect-error the kind is named through a function
  @OneOf(Shapes) first!: Shape;
  // @ts-expect-error there is no such collection
  @OneOf(() => Shapes, { as: 'list' }) all!: Set<Shape>;
}

class Address {
  city!: string;
  constructor(fields?: Partial<Address>) {
    Object.assign(this, fields);
  }
}
export const Addresses: DtoCodec<Address> = codec(Address);
export const cities: string[] = [{}].map(Addresses.decode).map(({ city }) => city);
export const moved: Address = Addresses.patch(Addresses.parse('{}'), { city: 'Oslo' });
// @ts-expect-error only an Address can be written
Addresses.stringify({ town: 'Oslo' });
// @ts-expect-error a handle has these methods already
codec(Shapes);
