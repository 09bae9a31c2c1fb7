import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { ALL_RULES, FAULTY_TRANSFORMS, ruleNamed, SORTS, TRANSFORMS } from './decorator-catalogue';
import type { Dice } from './dice';

/** A generated class, and how to draw inputs for it. */
export interface Dto {
  readonly target: any;
  readonly fields: ReadonlyMap<string, Field>;
}

interface Field {
  readonly name: string;
  readonly draw: () => unknown;
}

const KEYS = ['a', 'b', 'c', 'd', '_e', 'f', 'g', 'h'];
const STRUCTURAL = ['ValidateNested', 'ValidatePromise'];
const PRIMITIVES = [null, null, 'x', 0, -1.5, 99, true, 'a long text with $value and $&'];
const MISSHAPEN = ['', 'false', [], [null], [[]], [{}], {}, { 0: 'a' }, { constructor: 1 }, [{ a: 1 }, 'x']];

/**
 * Generates classes from the decorators of both libraries, with inheritance and Nest's mapped types.
 *
 * Without `hasFaults` it avoids the cases in which a DTO that holds a kind differs from `ValidationPipe` on purpose,
 * such as an array that passes for an object, or a subclass's rule that switches off its parent's.
 */
export class DtoGenerator {
  /** What was generated, as something like source code. */
  readonly listing: string[] = [];
  private serial = 0;

  constructor(
    private readonly dice: Dice,
    private readonly hasFaults: boolean,
    private readonly options: Record<string, any>,
  ) {}

  dto(depth = 0, keys = this.dice.shuffled(KEYS)): Dto {
    const { dice } = this;
    const base = depth < 2 && dice.chance(0.35) ? this.mapped(this.dto(depth + 1, keys.slice(4)), keys) : undefined;
    const name = `Dto${this.serial++}`;
    const defaults: Record<string, unknown> = {};
    const target = class extends (base?.target ?? class {}) {
      constructor() {
        super();
        Object.assign(this, JSON.parse(JSON.stringify(defaults)));
      }
    };
    Object.defineProperty(target, 'name', { value: name });
    const fields = new Map(base?.fields);
    const own = (this.hasFaults ? dice.shuffled(KEYS) : keys).slice(0, dice.pick([1, 2, 2, 3]));
    const lines = own.map((key) => this.addField(target, key, fields, defaults, depth));
    if (dice.chance(0.1)) Object.defineProperty(target.prototype, 'extra', { get: () => 1 });
    const strategy = dice.chance(0.08) ? dice.pick([Exclude, Expose]) : undefined;
    strategy?.()(target);
    this.listing.push(
      `${strategy ? `@${strategy.name} ` : ''}class ${name} extends ${base?.target.name} {`,
      ...lines,
      '}',
    );
    return { target, fields };
  }

  input({ fields }: Dto): Record<string, unknown> {
    const { dice } = this;
    const given = [...fields.values()].filter(() => dice.chance(0.92)).map(({ name, draw }) => [name, draw()]);
    const strays = dice
      .some(['stray', '_stray', 'extra', 'valueOf', 'constructor'], 0.04)
      .map((key) => [key, { n: 1 }]);
    const unrenamed = this.hasFaults ? dice.some([...fields.keys()], 0.05).map((key) => [key, 'abc']) : [];
    return Object.fromEntries(dice.shuffled([...given, ...strays, ...unrenamed]));
  }

  private mapped(dto: Dto, keys: string[]): Dto {
    const { target, fields } = dto;
    const chosen = this.dice.some([...fields.keys()], 0.5);
    const how = this.dice.pick(['as it is', 'as it is', 'partial', 'strict partial', 'pick', 'omit', 'intersection']);
    const other = how === 'intersection' ? this.dto(2, keys.slice(3, 4)) : dto;
    const made: Record<string, () => any> = {
      'as it is': () => target,
      partial: () => PartialType(target),
      'strict partial': () => PartialType(target, { skipNullProperties: false }),
      pick: () => PickType(target, chosen as never[]),
      omit: () => OmitType(target, chosen as never[]),
      intersection: () => IntersectionType(target, other.target),
    };
    this.listing.push(`// The next base is ${target.name}: ${how} ${chosen} ${other.target.name}`);
    return { target: made[how]!(), fields: new Map([...fields, ...other.fields]) };
  }

  private addField(target: any, key: string, fields: Map<string, Field>, defaults: any, depth: number): string {
    const { dice, hasFaults } = this;
    const shown: string[] = [];
    const put = (label: string, decorator: PropertyDecorator, options?: object) => {
      shown.unshift(`@${label}(${JSON.stringify(options) ?? ''})`);
      decorator(target.prototype, key);
    };
    const rule = (name: string, more?: object) => {
      const options = this.ruleOptions(more);
      put(name, ruleNamed(name, options), options);
    };
    const nested = depth < 2 && dice.chance(0.3) ? this.dto(depth + 1) : undefined;
    const sortName = nested ? dice.pick(['object', 'objects']) : dice.pick(Object.keys(SORTS));
    const sort = SORTS[sortName];
    const isList = sortName === 'objects' || sortName === 'words';
    const usual = sort?.reflected ?? (isList ? Array : nested!.target);
    const reflected = hasFaults && dice.chance(0.06) ? dice.pick([Object, Set, Map]) : usual;
    Reflect.defineMetadata('design:type', reflected, target.prototype, key);

    const type = nested?.target ?? (dice.chance(sortName === 'day' ? 0.9 : 0.3) ? sort!.type : undefined);
    if (type && hasFaults && dice.chance(0.04)) {
      put(
        'Type with subtypes',
        Type(() => type, { discriminator: { property: 'a', subTypes: [{ name: 'abc', value: type }] } }),
      );
    } else if (type && hasFaults && dice.chance(0.08)) {
      put(
        `Type computed ${type.name}`,
        Type((help) => (help?.object.a === 5 ? String : type)),
      );
    } else if (type && !(hasFaults && dice.chance(0.05))) {
      put(
        `Type ${type.name}`,
        Type(() => type),
      );
    }
    if (nested && dice.chance(0.85)) rule('ValidateNested', { each: isList && dice.chance(0.8) });
    const fitting = sort?.rules ?? (isList ? ['IsArray', 'ArrayMinSize'] : ['IsObject', 'IsDefined']);
    for (const name of dice.shuffled(fitting).slice(0, dice.pick([0, 1, 1, 1, 2, 2]))) rule(name);
    for (const name of dice.some(sort?.eachRules ?? [], 0.4)) rule(name, { each: true });
    for (const name of dice.some(['IsOptional', 'IsOptional', 'ValidateIf', 'IsDefined', 'Allow'], 0.12)) rule(name);
    if (dice.chance(0.12)) {
      const name = dice.pick(hasFaults ? ALL_RULES : ALL_RULES.filter((it) => !STRUCTURAL.includes(it)));
      if (hasFaults || (!nested && (isList || !/Array/.test(name))))
        rule(name, { each: hasFaults && dice.chance(0.2) });
    }
    if (dice.chance(0.04)) rule('ValidatePromise');

    const transforms = hasFaults && dice.chance(0.3) ? FAULTY_TRANSFORMS : TRANSFORMS;
    for (const name of dice.some(Object.keys(transforms), 0.04)) {
      const options = this.transformerOptions();
      if (!(nested && name === 'orThree' && !hasFaults))
        put(`Transform ${name}`, Transform(transforms[name]!, options), options);
    }
    let name = key;
    const isAlwaysValidated = shown.some((label) => /^@(Is|Min|Max).*\((\{"each":\w+\})?\)$/.test(label));
    const isWhitelisted = isAlwaysValidated && !this.options.groups;
    const isEmptied = sortName === 'data' && this.options.transformOptions.enableImplicitConversion;
    const isExposed =
      dice.chance(0.3) && (hasFaults || (!isEmptied && (isWhitelisted || !this.options.forbidNonWhitelisted)));
    if (isExposed) {
      if (dice.chance(0.3)) name = `${key}_name`;
      const limits = hasFaults || name === key ? this.transformerOptions() : {};
      const options = { ...limits, ...(name !== key && { name }) };
      put('Expose', Expose(options), options);
    }
    if (dice.chance(0.05) && (hasFaults || name === key)) {
      const options = dice.pick([{}, { toPlainOnly: true }, { toClassOnly: true }]);
      put('Exclude', Exclude(options), options);
    }
    if (sort && dice.chance(0.2) && (hasFaults || (isWhitelisted && !isExposed)))
      defaults[key] = dice.pick(sort.samples);

    const one = () => (nested ? this.input(nested) : dice.pick(sort!.samples));
    const isDated = sortName === 'day' && !hasFaults;
    const isConverted =
      this.options.transformOptions.enableImplicitConversion &&
      !hasFaults &&
      (isList || ['flag', 'data'].includes(sortName));
    const draw = () => {
      if (hasFaults && dice.chance(0.06)) return dice.pick(MISSHAPEN);
      if (dice.chance(0.08)) return isDated || isConverted || (isList && !hasFaults) ? null : dice.pick(PRIMITIVES);
      return sortName === 'objects' ? Array.from({ length: dice.pick([0, 1, 2]) }, one) : one();
    };
    fields.set(key, { name, draw });
    return `  ${shown.join(' ')} ${key}: ${sortName} ${reflected.name} = ${JSON.stringify(defaults[key])}`;
  }

  private ruleOptions(more: object | undefined): object | undefined {
    const { dice } = this;
    const options = {
      ...more,
      ...(dice.chance(0.12) && { groups: dice.pick([['new'], ['old'], ['new', 'old'], []]) }),
      ...(dice.chance(0.06) && { always: dice.chance(0.7) }),
      ...(dice.chance(0.1) && {
        message: this.hasFaults ? '$target.$property: $value, $constraint1' : '$property is off',
      }),
      ...(dice.chance(0.15) && { context: { [dice.pick(['code', 'hint'])]: dice.pick([1, 2]) } }),
      ...(dice.chance(0.03) && { validateIf: (object: any) => object.b === undefined }),
    };
    return Object.keys(options).length > 0 ? options : undefined;
  }

  private transformerOptions(): object {
    const limits = [{ toClassOnly: true }, { toPlainOnly: true }, { groups: ['new'] }, { since: 2 }, { until: 2 }];
    return this.dice.chance(0.3) ? this.dice.pick(limits) : {};
  }
}

/** Each option of the pipe. */
export const PIPE_OPTIONS: Record<string, any>[] = [
  {},
  { whitelist: true },
  { whitelist: false },
  { whitelist: true, forbidNonWhitelisted: true },
  { skipMissingProperties: true },
  { skipNullProperties: true },
  { skipUndefinedProperties: true },
  { groups: ['new'] },
  { groups: ['new'], always: true },
  { strictGroups: true },
  { dismissDefaultMessages: true },
  { stopAtFirstError: true },
  { forbidUnknownValues: true },
  { validationError: { target: true, value: true } },
  { validationError: { value: false } },
  ...[
    { enableImplicitConversion: true },
    { excludeExtraneousValues: true },
    { strategy: 'excludeAll' },
    { groups: ['new'] },
    { version: 1 },
    { version: 2 },
    { excludePrefixes: ['_'] },
    { ignoreDecorators: true },
    { exposeDefaultValues: true },
    { exposeUnsetFields: false },
    { enableCircularCheck: true },
  ].map((transformOptions) => ({ transformOptions })),
];
