import { Type } from 'class-transformer';
import { IsInt, IsOptional, ValidateNested } from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';
import { Source } from '../../lib/support';

let asked = 0;

@Kind()
abstract class Chain {}
@Variant(Chain)
class Link extends Chain {
  @IsInt() size!: number;
  @IsOptional() @ValidateNested() @Type((help) => (asked++, help?.object.size ? Link : Object)) next?: object;
}
const Chains = seal(Chain, { link: Link });

function chain(depth: number, size = 1): object {
  return { type: 'link', size, ...(depth > 1 && { next: chain(depth - 1, size) }) };
}

afterEach(() => jest.restoreAllMocks());

describe('a computed @Type on a deep value', () => {
  it.each<[string, (value: Link, depth: number) => unknown]>([
    ['decode', (_, depth) => Chains.decode(chain(depth))],
    ['encode', (value) => Chains.encode(value)],
    ['patch', (value, depth) => Chains.patch(value, chain(depth, 2))],
  ])('is asked a few times a level by %s, which generates no code for it', (_, call) => {
    const value = Chains.decode(chain(100));
    call(Chains.decode(chain(3)), 3);
    const compile = jest.spyOn(Source.prototype, 'compile');
    asked = 0;
    call(value, 100);
    expect(asked).toBeLessThanOrEqual(3 * 100);
    expect(compile).not.toHaveBeenCalled();
  });

  it.each([
    ['that is whole', 1],
    ['with a fault at its end', { $date: 'never' }],
  ])('has each level of a stored value %s read only a few times', (_, last) => {
    let reads = 0;
    let stored: object = { type: 'link', size: last };
    for (let level = 0; level < 100; level++) {
      const next = stored;
      stored = {
        type: 'link',
        size: 1,
        get next() {
          reads++;
          return next;
        },
      };
    }
    const open = () => Chains.fromStored(stored);
    if (last === 1) expect(open()).toEqual(Chains.decode(chain(101)));
    else expect(open).toThrow('is a malformed $date');
    expect(reads).toBeLessThanOrEqual(4 * 100);
  });
});
