import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Transform } from 'class-transformer';
import { IsString } from 'class-validator';
import fc from 'fast-check';
import { type DecodeError, OneOf } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { build, SEEDED, trials } from './arbitraries';
import { defineShapes, forbidCodeGeneration, kindOf } from './support';

describe('generated code', () => {
  it('is made on first use, and once', () => {
    const original = globalThis.Function;
    let made = 0;
    globalThis.Function = new Proxy(original, { construct: (target, args) => (made++, new target(...args)) });
    try {
      const { Shapes } = defineShapes();
      const counts = [0, 1, 2].map(() => [made, Shapes.encode(Shapes.decode({ type: 'blank' }))][0]);
      // The one that `seal` makes is `match`.
      expect(counts).toEqual([1, 4, 4]);
    } finally {
      globalThis.Function = original;
    }
  });

  it('writes a value that is unlike the first one written', () => {
    const { Things, make } = kindOf(class {});
    const later = [{ a: 2, b: 'y' }, { a: 1 }, { a: 1, b: 'x', c: true }, { b: 'x', a: 1 }, { a: [1], b: null }, {}];
    for (const fields of [{ a: 1, b: 'x' }, ...later]) {
      expect(JSON.stringify(Things.encode(make(fields)))).toBe(JSON.stringify({ type: 'it', ...fields }));
    }
  });

  it('keeps the issues of a decode apart from those of a decode inside it', () => {
    const { Shapes } = defineShapes();
    const orText = ({ value }: { value: unknown }) => {
      try {
        return Shapes.tagOf(Shapes.decode(value));
      } catch (error) {
        return (error as DecodeError).issues.map(({ path }) => path.join()).join(';');
      }
    };
    class Nested {
      @OneOf(() => Shapes) first!: object;
      @Transform(orText) @IsString() second!: string;
    }
    const { decode } = kindOf(Nested);
    const [good, bad] = [{ type: 'blank' }, { type: 'circle', radius: 0.5 }];
    expect(decode({ first: good, second: bad }).second).toBe('radius');
    for (const second of [good, bad]) {
      const { issues } = thrownBy(() => decode({ first: bad, second })) as DecodeError;
      expect(issues.map(({ path }) => path)).toEqual([['first', 'radius']]);
    }
    expect(decode({ first: good, second: good }).second).toBe('blank');
  });

  it('agrees with the interpreter on values and on issues', () => {
    const options = fc.record(
      {
        unknownKeys: fc.constantFrom('keep', 'strip', 'reject'),
        coerce: fc.boolean(),
        groups: fc.constant(['x']),
        maxDepth: fc.integer({ min: 1, max: 4 }),
        maxIssues: fc.integer({ min: 1, max: 3 }),
      },
      { requiredKeys: [] },
    );
    const property = fc.property(
      trials(false),
      fc.jsonValue({ maxDepth: 2 }),
      options,
      ([recipe, inputs], child, per) => {
        const outcomes = () => {
          const { Things } = kindOf(build(recipe));
          return [...inputs, { child }].map((input) => {
            const result = Things.safeDecode({ type: 'it', ...input }, per);
            return result.ok
              ? JSON.stringify([result.value, Things.encode(result.value, { groups: per.groups })])
              : result.issues;
          });
        };
        const generated = outcomes();
        const allow = forbidCodeGeneration();
        try {
          expect(outcomes()).toEqual(generated);
        } finally {
          allow();
        }
      },
    );
    fc.assert(property, SEEDED);
  });
});

describe.each([[[]], [['--disallow-code-generation-from-strings']]])(
  'in a process with a heap of 256 MB and the flags %j',
  (flags) => {
    it('holds its limits, and decoded values take at most 1.5 times the memory of their data', () => {
      const args = [
        '--max-old-space-size=256',
        '--expose-gc',
        ...flags,
        join(__dirname, 'fixtures/under-pressure.cjs'),
      ];
      const { memoryRatio, ...outcomes } = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
      expect(outcomes).toEqual({
        deep: ['DECODE_TOO_DEEP', 1],
        cyclic: ['DECODE_TOO_DEEP', 1],
        badElements: ['DECODE_INVALID', 100],
        badKeys: ['DECODE_INVALID', 100],
        loadedValidator: false,
      });
      expect(memoryRatio).toBeLessThan(1.5);
    });
  },
);
