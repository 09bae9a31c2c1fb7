import { IsInt, ValidateBy } from 'class-validator';
import { codec } from 'sealed-kinds';

it('keeps the issues of one call from the next, and from a call that a validator makes', () => {
  const inner: unknown[] = [];
  function validate(value: unknown): boolean {
    if (value) inner.push(Counts.decode(value).count);
    return true;
  }
  class Count {
    @IsInt() count!: number;
    @ValidateBy({ name: 'decodes', validator: { validate } }) other?: unknown;
  }
  const Counts = codec(Count);
  for (let round = 0; round < 3; round++) {
    expect(Counts.decode({ count: 1 }).count).toBe(1);
    expect(() => Counts.decode({ count: 'x', other: { count: 2 } })).toThrow(
      expect.objectContaining({ issues: [expect.objectContaining({ path: ['count'] })] }),
    );
  }
  expect(inner).toEqual([2, 2, 2]);
});
