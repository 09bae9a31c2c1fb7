import { Type } from 'class-transformer';
import { Allow, IsOptional, ValidateNested } from 'class-validator';
import { DecodeError } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { defineShapes, faults, kindOf } from './support';

function nest(levels: number, wrap: (inner: unknown) => unknown, core: unknown): any {
  let value = core;
  for (let level = 0; level < levels; level++) value = wrap(value);
  return value;
}

class Box {
  @Allow() data?: unknown;
  @Allow() @Type(() => Number) numbers?: unknown;
  @IsOptional() @ValidateNested() @Type(() => Box) box?: Box;
}

describe('limits', () => {
  const { Shapes } = defineShapes();
  const { check, decode } = kindOf(Box, { unknownKeys: 'keep' });
  const blank = { type: 'blank' };
  const masks = (levels: number) => nest(levels, (mask) => ({ type: 'group', members: [blank], mask }), blank);

  it('takes 512 levels and no more', () => {
    const arrays = (levels: number) => nest(levels, (inner) => [inner], 1);
    expect([511, 512].map((levels) => check({ data: arrays(levels) }))).toEqual([[], [':maxDepth']]);
    expect([510, 511].map((levels) => faults(Shapes.safeDecode(masks(levels))))).toEqual([[], [':maxDepth']]);
    expect(check({ data: arrays(600) }, { maxDepth: 601 })).toEqual([]);
  });

  it('round-trips the deepest input that it takes', () => {
    const value = Shapes.decode(masks(510));
    expect(JSON.stringify(Shapes.encode(Shapes.fromStored(Shapes.toStored(value))))).toBe(JSON.stringify(masks(510)));
  });

  it.each([
    ['data', (inner: unknown) => ({ inner })],
    ['numbers', (inner: unknown) => [inner]],
    ['box', (box: unknown) => ({ box })],
    ['unknown', (inner: unknown) => [inner]],
  ])('ends at once on %s nested 100,000 deep, whatever the limit', (key, wrap) => {
    const input = { [key]: nest(100_000, wrap, {}) };
    for (const options of [undefined, { maxDepth: Infinity }]) {
      const error = thrownBy(() => decode(input, options));
      expect(error).toBeInstanceOf(DecodeError);
      expect([error.code, error.message]).toEqual(['DECODE_TOO_DEEP', expect.stringContaining('maxDepth')]);
    }
  });

  it('ends on a cyclic input', () => {
    const input: any = { type: 'group' };
    input.members = [input, input];
    expect(faults(Shapes.safeDecode(input))).toEqual([':maxDepth']);
    expect(faults(defineShapes({ layout: 'untagged' }).Shapes.safeDecode(input))).toEqual([':maxDepth']);
  });

  it('stops reading at 100 issues', () => {
    let reads = 0;
    const member = {
      get type() {
        return void reads++;
      },
    };
    const input = { type: 'group', members: Array(10_000).fill(member) };
    expect(faults(Shapes.safeDecode(input))).toHaveLength(100);
    expect(reads).toBeLessThan(1000);
    expect(faults(Shapes.safeDecode(input, { maxIssues: 1 }))).toEqual(['members.0.type:missingTag']);
    expect(thrownBy(() => Shapes.decode(input)).message).toContain('stopped at maxIssues (100)');
  });
});
