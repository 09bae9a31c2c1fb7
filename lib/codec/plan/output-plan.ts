import { TransformationType } from 'class-transformer';
import type { AnyClass } from '../../registry/types.js';
import { declarationsOf } from './declaration.js';
import { ANY, castOf, type Shape } from './shape.js';
import type { Tagging } from './tagging.js';
import { excludesAll, type Exposure, exposureOf } from './transformer-metadata.js';

/** How one decorated field is written. */
export interface OutputField extends Exposure {
  readonly key: string;
  readonly shape: Shape;
}

/** How a class is written as JSON. */
export interface OutputPlan {
  readonly target: AnyClass;
  readonly tagging: Tagging | undefined;
  /** The decorated fields that go out, by property. */
  readonly fields: ReadonlyMap<string, OutputField>;
  /** Those that `@Expose` asks for even where a value does not own them: getters and methods. */
  readonly exposed: readonly OutputField[];
  /** Whether an own field that is not among `fields` goes out. */
  passes(key: string): boolean;
}

/** Plans the writing of a class. */
export function planOutput(target: AnyClass, groups: readonly string[], tagging?: Tagging): OutputPlan {
  const fields = new Map<string, OutputField>();
  const withheld = new Set(tagging ? [tagging.key] : []);
  for (const { key, shape } of declarationsOf(target)) {
    const exposure = exposureOf(target, key, TransformationType.CLASS_TO_PLAIN, groups);
    const takesTagsPlace = key === tagging?.key || (tagging?.inline && exposure.name === tagging.key);
    if (exposure.hidden || takesTagsPlace) {
      withheld.add(key);
    } else {
      // A `@Transform` may give anything in place of what is declared.
      const isAsDeclared = exposure.transforms.length === 0 || castOf(shape()) !== undefined;
      fields.set(key, { ...exposure, key, shape: isAsDeclared ? shape() : ANY });
    }
  }
  for (const { name } of fields.values()) withheld.add(name);
  const closed = excludesAll(target);
  const exposed = [...fields.values()].filter((field) => field.exposed);
  return { target, tagging, fields, exposed, passes: (key) => !closed && !withheld.has(key) };
}
