import { type ClassTransformOptions, TransformationType } from 'class-transformer';
import type { ValidatorOptions } from 'class-validator';
import { CALL_GROUPS, type CallGroups, runningGroups } from '../../codec-runtime/index.js';
import type { Naming } from '../../registry/index.js';
import type { AnyClass } from '../../support/index.js';
import { type FieldModel, modelOf } from '../class-model.js';
import type { Exposure, Transformer } from '../decorators/transformer-metadata.js';
import { appliesTo, type Validation } from '../decorators/validator-metadata.js';
import { wireName } from '../naming.js';
import { groupsForPlanning } from './named-groups.js';
import { isDroppedByPrefix, OWN_READING, type ReadingPolicy } from './reading-policy.js';
import { withTransformDefaults } from './stock-plan.js';

/** What happens to keys that no field takes. `fallback` keeps them, yet guards the fields that have a value. */
export type KeyMode = 'keep' | 'strip' | 'reject' | 'fallback';

/** The options that a Nest pipe would hand to the two libraries. */
export interface PipeSettings {
  readonly validator: ValidatorOptions;
  readonly transformer: ClassTransformOptions;
}

/** What an input plan depends on, beside the class. */
export interface InputSettings {
  /** `CALL_GROUPS` where the lists are those of the running call, a pipe's too. */
  readonly groups: readonly string[];
  readonly coerce: boolean;
  readonly mode: KeyMode;
  readonly naming?: Naming;
  readonly pipe?: PipeSettings;
  /** Default: the package's own. */
  readonly policy?: ReadingPolicy;
  /** Whether the data is the server's own, on its way out. Nothing that converts input runs on it. */
  readonly isResponse?: boolean;
  /** Whether the value comes from storage, and so must have the held fields that input may not set too. */
  readonly isStored?: boolean;
}

/** The validations of a class that apply to a call, in the order in which their errors are reported. */
export function validationsIn(target: AnyClass, settings: InputSettings): Validation[] {
  const { pipe, policy = OWN_READING } = settings;
  const { validator, transformer } = groupsIn(settings, target);
  const groups = policy.groupsOf(validator, transformer);
  const { fields, checks } = modelOf(target);
  const applying = [...fields.values(), ...checks.values()]
    .flatMap(({ validations }) => validations)
    .filter((validation) => appliesTo(groups, validation, pipe?.validator));
  return policy.sortValidations(applying, target, groups, pipe?.validator);
}

/** What class-transformer's decorators and a call's options say about reading one field. */
export function exposureIn(target: AnyClass, field: FieldModel, settings: InputSettings): Exposure {
  const { pipe, policy = OWN_READING, naming } = settings;
  const { validator, transformer } = groupsIn(settings, target, field.key);
  const groups = policy.groupsOf(transformer, validator);
  const declared = field.exposure(TransformationType.PLAIN_TO_CLASS, groups, pipe?.transformer.version);
  const name = declared.expose?.name ? declared.name : wireName(field.key, naming);
  if (!pipe && settings.isResponse) {
    // In a response, a held field that is closed to input is read too, if `encode` would send it.
    const goesOut = field.held && !field.exposure(TransformationType.CLASS_TO_PLAIN, groups).hidden;
    return { ...declared, name, transforms: [], hidden: declared.hidden && !goesOut };
  }
  const followsCall = settings.groups === CALL_GROUPS;
  if (!pipe && !followsCall) return { ...declared, name };
  const options = pipe ? withTransformDefaults(pipe.transformer) : {};
  // The plan is shared with calls that have other lists, and a transform may look at the whole list.
  const optionsOfCall = (): ClassTransformOptions =>
    followsCall && transformer?.length ? { ...options, groups: [...(runningGroups()?.transformer ?? [])] } : options;
  const transforms = declared.transforms.map(
    (transform): Transformer =>
      (value, holder, _, key, adapt) =>
        transform(value, holder, optionsOfCall(), key, adapt),
  );
  if (!pipe) return { ...declared, transforms, name };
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

function groupsIn({ groups, pipe }: InputSettings, target: AnyClass, key?: string): CallGroups {
  if (groups === CALL_GROUPS) return groupsForPlanning('input', target, key);
  return { validator: pipe ? pipe.validator.groups : groups, transformer: pipe ? pipe.transformer.groups : groups };
}

/** Whether a class takes no key but those that it exposes. */
export function closesAll(target: AnyClass, { pipe }: InputSettings): boolean {
  const { strategy } = modelOf(target);
  const chosen = strategy === 'none' ? pipe?.transformer.strategy : strategy;
  return chosen === 'excludeAll' || !!pipe?.transformer.excludeExtraneousValues;
}
