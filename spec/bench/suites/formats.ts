import { IsInt, IsString } from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';
import { compare } from '../measure';
import { Invoices, invoices } from '../subjects/everyday';

/** Decodes a kind of 20 variants, which are tagged as `tagOf` says or else by their keys in `seal`. */
function contender(name: string, tagOf?: (at: number) => Record<string, string | number>) {
  @Kind()
  abstract class Item {
    @IsString() declare name: string;
    @IsInt() declare count: number;
  }
  const variants = Array.from({ length: 20 }, (_, at) => {
    const variant = class extends Item {};
    Variant(Item, tagOf && { taggedBy: tagOf(at) })(variant);
    return [`item${at}`, variant] as const;
  });
  const Items = seal(Item, Object.fromEntries(variants));
  const tags = Array.from({ length: 1000 }, (_, at) => tagOf?.(at % 20) ?? { type: `item${at % 20}` });
  const inputs = JSON.parse(JSON.stringify(tags.map((tag, count) => ({ ...tag, name: 'a', count }))));
  return { name, inputs, run: (input: unknown) => Items.decode(input), view: Items.toStored };
}

const plain = contender('a string as the tag');
compare(
  'decode with a number as the tag',
  contender('taggedBy', (at) => ({ type: at })),
  plain,
);
compare(
  'decode with two keys as the tag',
  contender('taggedBy', (at) => ({ api: `v${at % 4}`, kind: `Item${at >> 2}` })),
  plain,
);

const texts = invoices(1000).map((input) => JSON.stringify(input));
compare(
  'parse, which looks for large integers',
  { name: 'parse', inputs: texts, run: (text) => Invoices.parse(text) },
  { name: 'decode of JSON.parse', inputs: texts, run: (text) => Invoices.decode(JSON.parse(text)) },
);
