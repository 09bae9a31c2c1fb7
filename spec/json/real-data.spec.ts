import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Kind, seal, Variant } from 'sealed-kinds';

const file = join(__dirname, '../../../shared/data/stripe/fixtures3.json');

(existsSync(file) ? describe : describe.skip)("Stripe's API objects", () => {
  it('come back unchanged under keep, from the wire and from storage', () => {
    const objects = Object.values<any>(JSON.parse(readFileSync(file, 'utf8')).resources);
    const tags = [...new Set(objects.map(({ object }) => object))];
    expect([objects.length, tags.length]).toEqual([170, 142]);
    @Kind({ unknownKeys: 'keep' })
    abstract class Resource {}
    const variants = Object.fromEntries(tags.map((tag) => [tag, class extends Resource {}]));
    for (const variant of Object.values<any>(variants)) Variant(Resource)(variant);
    const Resources = seal(Resource, variants, { discriminator: 'object' });
    for (const object of objects) {
      const value = Resources.decode(object);
      expect(value).toBeInstanceOf(variants[object.object]);
      expect(Resources.encode(value)).toEqual(object);
      expect(Resources.encode(Resources.fromStored(Resources.toStored(value)))).toEqual(object);
    }
  });
});
