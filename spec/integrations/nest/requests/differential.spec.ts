import { inspect } from 'node:util';
import { type PipeTransform, ValidationPipe } from '@nestjs/common';
import { Expose } from 'class-transformer';
import { getMetadataStorage, IsInt, useContainer } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { KindPipe } from 'sealed-kinds/nest';
import { ALL_RULES } from './decorator-catalogue';
import { Dice } from './dice';
import { DtoGenerator, PIPE_OPTIONS } from './generated-dtos';

// More classes, or other ones: DTO_CLASSES=500 DTO_SEED=7 npx jest differential
const CLASSES = Number(process.env.DTO_CLASSES ?? 3);
const SEED = Number(process.env.DTO_SEED ?? 1);
const INPUTS = 6;

@Kind()
abstract class Pay {}
@Variant(Pay)
class Cash extends Pay {
  @Expose() @IsInt({ always: true }) cents!: number;
}
const Pays = seal(Pay, { cash: Cash });

// class-validator searches all validators and all classes on each call, which would make this test quadratic.
const validators = new WeakMap<object, object>();
useContainer({ get: (target) => validators.get(target) ?? validators.set(target, new target()).get(target) });
const records: Map<unknown, unknown> = (getMetadataStorage() as any).validationMetadatas;
afterEach(() => records.forEach((_, target) => target === Cash || records.delete(target)));

interface Comparison {
  readonly holdsKind: boolean;
  readonly pipes: (options: object, dice: Dice) => [ours: PipeTransform, stock: PipeTransform];
  readonly view: (outcome: any) => unknown;
}

const exceptionFactory = (errors: unknown[]) => ({ errors });

// A promise refers to the whole test runner, through its async context.
Object.defineProperty(Promise.prototype, inspect.custom, { value: () => 'a promise' });

async function outcomeOf(pipe: PipeTransform, metatype: any, input: object): Promise<object> {
  try {
    return { value: await pipe.transform(JSON.parse(JSON.stringify(input)), { type: 'body', metatype }) };
  } catch (error: any) {
    return error.errors ? error : { thrown: error.name };
  }
}

/** Compares the two pipes under one option and a few others. Gives the number of inputs that they took and refused. */
async function compare({ holdsKind, pipes, view }: Comparison, at: number): Promise<[number, number]> {
  const counts: [number, number] = [0, 0];
  for (let round = 0; round < CLASSES; round++) {
    const dice = new Dice(SEED * 1_000_003 + at * 10_007 + round);
    const chosen = [...dice.some(PIPE_OPTIONS, 0.04), dice.chance(0.4) ? { whitelist: true } : {}, PIPE_OPTIONS[at]!];
    const transformOptions = Object.assign({}, ...chosen.map((it) => it.transformOptions));
    const options = Object.assign({}, ...chosen, { transformOptions, exceptionFactory });
    const generator = new DtoGenerator(dice, !holdsKind, options);
    const dto = generator.dto();
    if (holdsKind) [OneOf(() => Pays, { optional: true }), Expose()].forEach((put) => put(dto.target.prototype, 'pay'));
    const [ours, stock] = pipes(options, dice);
    for (let drawn = 0; drawn < INPUTS; drawn++) {
      const hasPay = holdsKind && dice.chance(0.5) && !transformOptions.ignoreDecorators;
      const input = { ...generator.input(dto), ...(hasPay && { pay: { type: 'cash', cents: 1 } }) };
      const expected = await outcomeOf(stock, dto.target, input);
      // A validator that throws fails the request there, and is an issue here.
      if (holdsKind && 'thrown' in expected) continue;
      const actual = await outcomeOf(ours, dto.target, input);
      const [ourText, stockText] = [actual, expected].map((it) => inspect(view(it), { depth: 20, sorted: false }));
      const setting = [...generator.listing, JSON.stringify(options), JSON.stringify(input)].join('\n');
      if (ourText !== stockText) throw new Error(`${setting}\n\nKindPipe: ${ourText}\n\nValidationPipe: ${stockText}`);
      counts['value' in expected ? 0 : 1]++;
    }
  }
  return counts;
}

function describeComparison(title: string, comparison: Comparison): void {
  describe(title, () => {
    const totals = [0, 0];
    it.each(PIPE_OPTIONS.map((options, at) => [options, at] as const))('under %j', async (_, at) => {
      (await compare(comparison, at)).forEach((count, side) => (totals[side]! += count));
    });
    afterAll(() => expect(Math.min(...totals)).toBeGreaterThan(0.15 * Math.max(...totals)));
  });
}

it('draws from all the decorators of class-validator', () => {
  expect(ALL_RULES.length).toBeGreaterThan(100);
  expect(ALL_RULES).toEqual(
    expect.arrayContaining(['IsEmail', 'IsMACAddress', 'Matches', 'Validate', 'ValidateIf', 'Allow']),
  );
});

describeComparison('a compiled DTO gives exactly what ValidationPipe gives', {
  holdsKind: false,
  pipes(options, dice) {
    const all = { ...options, transform: dice.chance(0.5) };
    return [new KindPipe({ ...all, compile: true }), new ValidationPipe(all)];
  },
  view: (outcome) => outcome,
});

/** Without the order of an object's keys, or keys that hold `undefined`. */
function contentOf(value: any): unknown {
  if (Array.isArray(value)) return value.map(contentOf);
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return [value.constructor.name, ...keys.sort().map((key) => [key, contentOf(value[key])])];
}

function withoutValues(errors: any[] | undefined): unknown {
  const isStray = (error: any) => error.constraints?.whitelistValidation;
  // Unknown keys come in the order of an object's keys too.
  const strays = errors?.filter(isStray).sort((a, b) => a.property.localeCompare(b.property)) ?? [];
  return errors
    ?.map((error) => (isStray(error) ? strays.shift() : error))
    .map(({ property, constraints, contexts, children }) => [
      property,
      constraints,
      contentOf(contexts),
      withoutValues(children),
    ]);
}

describeComparison('a DTO that holds a kind has the verdict, value and errors of ValidationPipe', {
  holdsKind: true,
  pipes: (options) => [new KindPipe(options), new ValidationPipe({ ...options, transform: true })],
  view: ({ value, errors, thrown }) => ({ value: contentOf(value), errors: withoutValues(errors), thrown }),
});
