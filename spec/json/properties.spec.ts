import { instanceToPlain, plainToInstance } from 'class-transformer';
import { validateSync, type ValidationError } from 'class-validator';
import fc from 'fast-check';
import { DecodeError } from 'sealed-kinds';
import { build, SEEDED, trials } from './arbitraries';
import { defineShapes, kindOf, Stroke } from './support';

const layouts = ['internal', { content: 'data' }, 'external', 'untagged'] as const;
const anyText = fc.string({ unit: fc.constantFrom('a', '$', '"', '\0', '\ud800', '😀', '__proto__', 'date') });

function shapes({ Label, Blank, circle, group }: ReturnType<typeof defineShapes>) {
  return fc.letrec<{ shape: any }>((tie) => ({
    shape: fc.oneof(
      { maxDepth: 3 },
      fc.constant(new Blank()),
      fc
        .tuple(fc.nat(), fc.option(fc.constant(new Stroke()), { nil: undefined }))
        .map(([r, stroke]) => Object.assign(circle(r), { stroke })),
      fc
        .tuple(anyText, fc.date({ noInvalidDate: true }))
        .map(([text, writtenAt]) => Object.assign(new Label(text), { writtenAt })),
      fc
        .tuple(fc.array(tie('shape'), { minLength: 1, maxLength: 2 }), anyText, fc.option(tie('shape')))
        .map(([members, key, mask]) =>
          group(members, { named: { [key]: members[0] }, layers: new Map([[key, members[0]]]), mask }),
        ),
    ),
  })).shape;
}

/** What PostgreSQL's jsonb would hand back: it refuses some strings, and sorts keys. */
function throughJsonb(stored: unknown): unknown {
  return JSON.parse(JSON.stringify(stored), (key, value) => {
    expect(`${key} ${typeof value === 'string' ? value : ''}`).not.toMatch(/[\0\ud800-\udfff]/u);
    return value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).reverse())
      : value;
  });
}

describe.each(layouts)('in the layout %j', (layout) => {
  const defined = defineShapes({ layout });
  const { Shapes } = defined;

  it('every value survives the wire and storage', () => {
    const property = fc.property(shapes(defined), (shape) => {
      expect(Shapes.parse(JSON.stringify(Shapes.encode(shape)))).toStrictEqual(shape);
      expect(Shapes.fromStored(throughJsonb(Shapes.toStored(shape)))).toStrictEqual(shape);
    });
    fc.assert(property, { ...SEEDED, numRuns: 60 });
  });

  it('any JSON and any bytes give a value or a DecodeError', () => {
    const words = [
      'type',
      'data',
      'circle',
      'group',
      'label',
      'members',
      'named',
      'layers',
      'mask',
      'stroke',
      'radius',
      'text',
      'written_at',
    ];
    const word = fc.constantFrom(
      ...words,
      '__proto__',
      'constructor',
      'toString',
      'valueOf',
      '$map',
      '$date',
      '$variant',
      '$Int8Array',
      '$kept',
    );
    const { json } = fc.letrec<{ json: unknown }>((tie) => ({
      json: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(word, fc.jsonValue({ maxDepth: 0 })),
        fc.array(tie('json'), { maxLength: 2 }),
        fc
          .tuple(fc.constantFrom('circle', 'group', 'label'), fc.dictionary(word, tie('json'), { maxKeys: 4 }))
          .map(([type, rest]) => ({ type, ...rest })),
        fc.dictionary(word, tie('json'), { maxKeys: 2 }),
      ),
    }));
    const property = fc.property(json, fc.uint8Array(), fc.boolean(), (input, bytes, coerce) => {
      const options = { coerce, unknownKeys: coerce ? 'strip' : 'keep' } as const;
      for (const read of [
        () => Shapes.decode(input, options),
        () => Shapes.fromStored(input),
        () => Shapes.parse(bytes),
      ]) {
        try {
          if (!Shapes.is(read())) throw new Error('not a variant');
        } catch (error) {
          if (!(error instanceof DecodeError) || error.issues.length === 0) throw error;
        }
      }
    });
    fc.assert(property, SEEDED);
    expect(Object.keys(Object.prototype)).toEqual([]);
  });
});

it('any data survives storage', () => {
  const { Things, make } = kindOf(Stroke);
  const extras = { withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true };
  const property = fc.property(
    fc.anything({ ...extras, key: anyText, maxDepth: 3, maxKeys: 3 }),
    anyText,
    (data, text) => {
      const stored = Things.toStored(make({ data, text }));
      const back = Things.fromStored(throughJsonb(stored));
      expect(Things.toStored(back)).toEqual(stored);
      if (!JSON.stringify(stored).includes('"$date":null')) expect(back).toEqual(make({ data, text }));
    },
  );
  fc.assert(property, SEEDED);
});

it('agrees with plainToInstance, validateSync and instanceToPlain', () => {
  const flatten = (errors: ValidationError[], above = ''): string[] =>
    errors.flatMap(({ property, constraints = {}, children = [] }) => [
      ...Object.entries(constraints).map(([code, message]) => `${above}${property} ${code} ${message}`),
      ...flatten(children, `${above}${property}.`),
    ]);
  const seen = { valid: 0, invalid: 0 };
  const property = fc.property(trials(false), ([recipe, inputs]) => {
    // Under @IsOptional, class-validator skips every element of a nested array.
    fc.pre(!(recipe.child?.many && recipe.child.optional));
    const { Things } = kindOf(build(recipe));
    for (const input of inputs) {
      const theirs = plainToInstance(Things.variants.it, input, { exposeUnsetFields: false });
      let errors: string[];
      try {
        errors = flatten(validateSync(theirs, { whitelist: true, forbidUnknownValues: false }));
      } catch {
        errors = ['class-validator threw'];
      }
      const ours = Things.safeDecode({ type: 'it', ...input });
      seen[ours.ok ? 'valid' : 'invalid']++;
      expect(ours.ok).toBe(errors.length === 0);
      if (ours.ok) {
        expect(ours.value).toStrictEqual(theirs);
        expect(Things.encode(ours.value)).toEqual({ type: 'it', ...instanceToPlain(theirs) });
      } else if (errors[0] !== 'class-validator threw') {
        // Of two complaints with one code, class-validator keeps the last.
        const byCode = new Map(ours.issues.map(({ path, code, message }) => [`${path.join('.')} ${code}`, message]));
        expect([...byCode].map((parts) => parts.join(' '))).toEqual(errors);
      }
    }
  });
  fc.assert(property, SEEDED);
  expect(Math.min(seen.valid, seen.invalid)).toBeGreaterThan(200);
});
