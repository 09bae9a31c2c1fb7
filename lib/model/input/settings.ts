import { type ClassTransformOptions, TransformationType } from 'class-transformer';
import type { ValidatorOptions } from 'class-validator';
import type { Naming } from '../../registry/index.js';
import type { AnyClass } from '../../support/index.js';
import { type FieldModel, modelOf } from '../class-model.js';
import { withTransformDefaults } from './stock-plan.js';
import { wireName } from '../naming.js';
import type { Exposure, Transformer } from '../decorators/transformer-metadata.js';
import { appliesTo, type Validation, validatorStorage } from '../decorators/validator-metadata.js';

/** What happens to keys that no field takes. `fallback` keeps them, yet guards the fields that have a value. */
export type KeyMode = 'keep' | 'strip' | 'reject' | 'fallback';

/** The options that a Nest pipe would hand to the two libraries. */
export interface PipeSettings {
  readonly validator: ValidatorOptions;
  readonly transformer: ClassTransformOptions;
}

/** What an input plan depends on, beside the class. */
export interface InputSettings {
  readonly groups: readonly string[];
  readonly coerce: boolean;
  readonly mode: KeyMode;
  readonly naming?: Naming;
  readonly pipe?: PipeSettings;
  /** Whether the class is a pipe's DTO, or is nested in one by `@Type`. It then behaves as under `ValidationPipe`. */
  readonly isDto?: boolean;
  /** Whether the data is the server's own, on its way out. Nothing that converts input runs on it. */
  readonly isResponse?: boolean;
  /** Whether the value comes from storage, and so must have the held fields that input may not set too. */
  readonly isStored?: boolean;
}

/** The validations of a class that apply to a call, in the order in which their errors are reported. */
export function validationsIn(target: AnyClass, { groups, pipe, isDto }: InputSettings): Validation[] {
  const own = pipe ? (pipe.validator.groups ?? (isDto ? [] : (pipe.transformer.groups ?? []))) : groups;
  const { fields, checks } = modelOf(target);
  const all = [...fields.values(), ...checks.values()]
    .flatMap(({ validations }) => validations)
    .filter((validation) => appliesTo(own, validation, pipe?.validator));
  if (!isDto) return all;
  const { always, strictGroups } = pipe?.validator ?? {};
  const stock = validatorStorage().getTargetValidationMetadatas(target, undefined, !!always, !!strictGroups, [...own]);
  // class-validator lets a subclass's rule switch off its parent's.
  const hidden = all.filter((it) => !stock.includes(it) && it.type !== 'conditionalValidation');
  return [...stock, ...hidden];
}

/** What class-transformer's decorators and a call's options say about reading one field. */
export function exposureIn(target: AnyClass, field: FieldModel, settings: InputSettings): Exposure {
  const { pipe, isDto, naming } = settings;
  const groups = pipe ? (pipe.transformer.groups ?? (isDto ? [] : (pipe.validator.groups ?? []))) : settings.groups;
  const declared = field.exposure(TransformationType.PLAIN_TO_CLASS, groups, pipe?.transformer.version);
  const name = declared.expose?.name ? declared.name : wireName(field.key, naming);
  if (!pipe && settings.isResponse) {
    // A held field that only the server sets is in its data, and is read if it goes out.
    const goesOut = field.held && !field.exposure(TransformationType.CLASS_TO_PLAIN, groups).hidden;
    return { ...declared, name, transforms: [], hidden: declared.hidden && !goesOut };
  }
  if (!pipe) return { ...declared, name };
  const options = withTransformDefaults(pipe.transformer);
  const transforms = declared.transforms.map(
    (transform): Transformer =>
      (value, holder, _, key, adapt) =>
        transform(value, holder, options, key, adapt),
  );
  const takesOnlyExposed = closesAll(target, settings);
  if (options.ignoreDecorators) {
    const isExcluded = declared.hidden && modelOf(target).strategy !== 'excludeAll';
    const isListed = !!options.excludeExtraneousValues && (declared.exposed || isExcluded);
    const hidden = (takesOnlyExposed && !isListed) || isDroppedByPrefix(field.key, settings);
    return { ...declared, transforms, name: wireName(field.key, naming), exposed: isListed, hidden };
  }
  const hidden = declared.hidden || (takesOnlyExposed && !declared.exposed) || isDroppedByPrefix(name, settings);
  return { ...declared, transforms, name, hidden };
}

/** Whether a class takes no key but those that it exposes. */
export function closesAll(target: AnyClass, { pipe }: InputSettings): boolean {
  const { strategy } = modelOf(target);
  const chosen = strategy === 'none' ? pipe?.transformer.strategy : strategy;
  return chosen === 'excludeAll' || !!pipe?.transformer.excludeExtraneousValues;
}

/** Whether a pipe's `excludePrefixes` leaves a key out. */
export function isDroppedByPrefix(name: string, { pipe }: InputSettings): boolean {
  return !!pipe?.transformer.excludePrefixes?.some((prefix) => name.startsWith(prefix));
}

/** The type that a pipe's options give a DTO's property which has no `@Type`. */
export function impliedType(target: AnyClass, key: string, { pipe, isDto }: InputSettings): unknown {
  if (!isDto || !pipe) return undefined;
  const { targetMaps, enableImplicitConversion } = pipe.transformer;
  if (targetMaps)
    return targetMaps.filter((map) => map.target === target && map.properties[key]).at(-1)?.properties[key];
  return enableImplicitConversion ? Reflect.getMetadata('design:type', target.prototype, key) : undefined;
}
