import { Buffer } from 'node:buffer';
import { type ClassTransformOptions, TransformationType } from 'class-transformer';
import { CALL_GROUPS, planOnce, runningGroups } from '../../codec-runtime/index.js';
import {
  choosesType,
  groupsForPlanning,
  hasOneTransformer,
  planStockConversion,
  type StockConversion,
  type StockKey,
  withTransformDefaults,
} from '../../model/index.js';
import { type AnyClass, type Class, type Data, isThenable, literal, nameOf, Source } from '../../support/index.js';
import { NotReproducible, UNUSUAL_VALUE } from './not-reproducible.js';
import { type Runner, warmingUp } from './warm-up.js';

type ObjectConverter = Runner<[source: Data], Data>;

/** The type that each key is converted to. One that a `@Type` chooses by the input has none. */
type FixedTypes = ReadonlyMap<StockKey, unknown>;

interface PlannedClass {
  readonly converter: ObjectConverter;
  /** The classes that it names, until they have been planned too. */
  named: readonly AnyClass[] | undefined;
}

const CASTS = new Map<unknown, (value: never) => unknown>([
  [String, String],
  [Number, Number],
  [Boolean, Boolean],
  [Date, (value) => new Date(value)],
  [Buffer, (value) => Buffer.from(value)],
]);

/** By type, a test that `v` needs no converting. */
const AS_IT_IS = new Map<unknown, string>([
  [undefined, `typeof v !== 'object'`],
  [String, `typeof v === 'string'`],
  [Number, `typeof v === 'number'`],
  [Boolean, `typeof v === 'boolean'`],
]);

/** Does what `plainToInstance` or `instanceToPlain` does, with a function for each class. */
export class Converter {
  private readonly options: ClassTransformOptions;
  private readonly isInput: boolean;
  private readonly byClass = new WeakMap<AnyClass, () => PlannedClass>();
  private ofPlainData: ObjectConverter | undefined;

  constructor(
    private readonly direction: TransformationType,
    options: ClassTransformOptions | undefined,
    /** Called with each class that a `@Type` names. It may throw `NotReproducible` too. */
    private readonly prepare?: (nested: AnyClass) => void,
  ) {
    this.options = withTransformDefaults(options);
    this.isInput = direction === TransformationType.PLAIN_TO_CLASS;
  }

  /** The function for a class. It throws where the class, or one that it names, cannot be reproduced. */
  of(target: AnyClass): ObjectConverter {
    let lookUp = this.byClass.get(target);
    if (!lookUp) this.byClass.set(target, (lookUp = planOnce(this.options.groups, () => this.plan(target))));
    const planned = lookUp();
    const { converter, named } = planned;
    if (!named) return converter;
    planned.named = undefined;
    try {
      for (const nested of named) {
        this.prepare?.(nested);
        this.of(nested);
      }
    } catch (error) {
      planned.named = named;
      throw error;
    }
    return converter;
  }

  convert(value: unknown, type: unknown): unknown {
    if (value === null || value === undefined) return value;
    if (Array.isArray(value)) {
      const list: unknown[] = [];
      for (let at = 0; at < value.length; at++) {
        const element: unknown = value[at];
        if (element === undefined && !(at in value)) throw UNUSUAL_VALUE;
        list.push(type === undefined && typeof element !== 'object' ? element : this.convert(element, type));
      }
      return list;
    }
    const hasParts = typeof value === 'object';
    if (hasParts && !this.isInput && (value instanceof Set || value instanceof Map)) throw UNUSUAL_VALUE;
    const isKnown = hasParts && type !== undefined && this.byClass.has(type as AnyClass);
    if (isKnown && value.constructor === (this.isInput ? Object : type) && !isThenable(value))
      return this.of(type as AnyClass).run(value as Data);
    const cast = type === undefined ? undefined : CASTS.get(type);
    if (cast) return cast(value as never);
    if (!hasParts) return value;
    if (value instanceof Date) return new Date(value.valueOf());
    if (isThenable(value) || ArrayBuffer.isView(value)) throw UNUSUAL_VALUE;
    const target: unknown = type || (value.constructor === Object ? undefined : value.constructor);
    if (target === undefined) return (this.ofPlainData ??= this.plan(undefined).converter).run(value as Data);
    // Nest treats an object with `@Type(() => Array)` specially.
    if (typeof target !== 'function' || target === Array) throw UNUSUAL_VALUE;
    return this.of(target as AnyClass).run(value as Data);
  }

  /** Carries one key over, whatever its decorators. */
  carry(plan: StockKey | undefined, source: Data, result: Data): void {
    if (!plan) return;
    const { from, to, property, declared } = plan;
    const given = source[from];
    let type = plan.implied;
    if (declared) {
      type = declared.typeFunction
        ? declared.typeFunction({ newObject: result, object: source, property })
        : declared.reflectedType;
    }
    let value: unknown;
    if (!this.isInput) {
      const called: unknown = typeof given === 'function' ? given.call(source) : given;
      const transformed = this.transform(plan, given, source);
      value = this.convert(transformed === given ? called : transformed, type);
    } else if (isGuarded(result.constructor.prototype, to) || typeof result[to] === 'function') {
      return;
    } else if (given === undefined && this.options.exposeDefaultValues) {
      value = result[to];
    } else {
      value = this.transform(plan, this.convert(given, type), source);
      if (Array.isArray(value) && value.includes(undefined)) throw UNUSUAL_VALUE;
    }
    if (value !== undefined || this.options.exposeUnsetFields) result[to] = value;
  }

  /** The options, with the list of groups that the running call has. */
  optionsOfCall(): ClassTransformOptions {
    const { options } = this;
    return options.groups === CALL_GROUPS ? { ...options, groups: runningGroups()?.transformer as string[] } : options;
  }

  private transform({ transforms, property: key }: StockKey, given: unknown, obj: Data): unknown {
    let value = given;
    for (const transform of transforms)
      value = transform({ value, key, obj, type: this.direction, options: this.optionsOfCall() });
    return value;
  }

  private plan(target: AnyClass | undefined): PlannedClass {
    if (target && !hasOneTransformer(target)) throw new NotReproducible('class-transformer is loaded twice.');
    if (target && this.isInput && isMapClass(target))
      throw new NotReproducible(`${nameOf(target)} keeps entries, not fields.`);
    if (target && this.options.groups === CALL_GROUPS) groupsForPlanning(this.isInput ? 'input' : 'output', target);
    const plan = planStockConversion(target, this.direction, this.optionsOfCall());
    const named: AnyClass[] = [];
    const types = new Map<StockKey, unknown>();
    for (const key of [...plan.decorated.values(), ...plan.exposed]) {
      if (!key) continue;
      checkType(key, target as AnyClass);
      const { declared } = key;
      if (declared && choosesType(declared)) continue;
      const type: unknown = declared ? (declared.typeFunction ?? (() => declared.reflectedType))() : key.implied;
      if (typeof type === 'function' && (declared ? !CASTS.has(type) : isMapClass(type))) named.push(type as AnyClass);
      types.set(key, type);
    }
    const converter: ObjectConverter = warmingUp(
      (source) => this.interpret(plan, target, source),
      () => this.generate(plan, target, types),
    );
    return { converter, named };
  }

  private interpret(plan: StockConversion, target: AnyClass | undefined, source: Data): Data {
    const result = target && this.isInput ? new (target as Class<Data>)() : {};
    const keys = plan.takesOwnKeys ? Object.keys(source) : [];
    for (const key of keys)
      this.carry(plan.decorated.has(key) ? plan.decorated.get(key) : plan.other(key), source, result);
    for (const key of plan.exposed) if (!keys.includes(key.from)) this.carry(key, source, result);
    return result;
  }

  private generate(
    plan: StockConversion,
    target: AnyClass | undefined,
    types: FixedTypes,
  ): ObjectConverter['run'] | undefined {
    const source = new Source();
    const self = source.bind(this);
    const step = (key: StockKey | undefined): string =>
      key ? this.stepOf(key, target as AnyClass, source, types) : '';
    const cases = [...plan.decorated].map(([from, key]) => `case ${literal(from)}: ${step(key)} break;`);
    const own = `const keys = Object.keys(source);
      for (let at = 0; at < keys.length; at++) switch (keys[at]) {
        ${cases.join('\n')}
        default: ${self}.carry(${source.bind(plan.other)}(keys[at]), source, result);
      }`;
    const exposed = plan.exposed.map((key) =>
      plan.takesOwnKeys ? `if (!keys.includes(${literal(key.from)})) { ${step(key)} }` : step(key),
    );
    return source.compile(`return function convert(source) {
      const result = ${target && this.isInput ? `new ${source.bind(target)}()` : '{}'};
      let v;
      ${plan.takesOwnKeys ? own : ''}
      ${exposed.join('\n')}
      return result;
    }`);
  }

  private stepOf(key: StockKey, target: AnyClass, source: Source, types: FixedTypes): string {
    const { from, to } = key;
    const self = source.bind(this);
    const carry = `${self}.carry(${source.bind(key)}, source, result);`;
    if (!types.has(key) || key.transforms.length > 0 || (this.isInput && to in target.prototype)) return carry;
    const type = types.get(key);
    const value = `${AS_IT_IS.get(type) ?? 'false'} ? v : ${self}.convert(v, ${source.bind(type)})`;
    const isUsual = this.isInput ? `typeof result[${literal(to)}] !== 'function'` : `typeof v !== 'function'`;
    return `v = source[${literal(from)}];
      if (v !== undefined && ${isUsual}) result[${literal(to)}] = ${value}; else ${carry}`;
  }
}

/** Whether class-transformer leaves a key alone because the class itself has a method or a getter by that name. */
function isGuarded(prototype: object, key: string): boolean {
  return Object.hasOwn(prototype, key) && !Object.getOwnPropertyDescriptor(prototype, key)?.set;
}

function isMapClass(type: AnyClass): boolean {
  return type === Map || type.prototype instanceof Map;
}

function checkType({ declared, property }: StockKey, target: AnyClass): void {
  const where = `${nameOf(target)}.${property}`;
  if (declared?.options?.discriminator) throw new NotReproducible(`${where} has a @Type with a discriminator.`);
  const reflected: unknown = declared?.reflectedType;
  if (typeof reflected !== 'function' || reflected === Array) return;
  if (reflected === Map || reflected.prototype instanceof Set || reflected === Set || 'push' in reflected.prototype) {
    throw new NotReproducible(`${where} is a ${nameOf(reflected)}.`);
  }
}
