import type { InputField } from '../plan/input-plan.js';
import { type Data, take } from '../values.js';
import { slotOf } from './read-shape.js';
import { rethrowUnlessFromInput, type Run } from './run.js';
import { type Scope, scopeOf, type Slot } from './scope.js';

/** Carries one field from an input to an instance. */
export interface FieldReader {
  readonly field: InputField;
  /** The scope of the field's content. */
  readonly scope: Scope;
  /** Reads the field's content. */
  readonly slot: Slot;
  /** `depth` is that of the input. A field that the input lacks keeps its default. */
  readonly write: (instance: Data, input: Data, run: Run, depth: number) => void;
}

/** Makes the reader of one field. */
export function fieldReader(field: InputField, outer: Scope): FieldReader {
  const { key, name, otherName, shape, transforms } = field;
  const scope = scopeOf({ ...outer, checked: outer.checked && field.nested && field.direct });
  const slot = slotOf(shape, scope);
  const runsWhenAbsent = field.exposed && transforms.length > 0;

  function convert(from: Slot, given: unknown, run: Run, depth: number): unknown {
    if (given === null || given === undefined) return given;
    const mark = run.count;
    const value = from.read(given, run, depth + 1);
    if (run.count !== mark) run.nest(mark, name);
    return value;
  }

  const writeDirectly: FieldReader['write'] = (instance, input, run, depth) => {
    const given = input[name];
    if (given !== undefined) instance[key] = convert(slot, given, run, depth);
  };

  const writeThroughUserCode: FieldReader['write'] = (instance, input, run, depth) => {
    const named = take(input, name);
    const given = named === undefined && otherName !== undefined ? take(input, otherName) : named;
    if (!field.writable || (given === undefined && !runsWhenAbsent)) return;
    const { failures } = run;
    try {
      const help = { newObject: instance, object: input, property: key };
      let value = convert(shape.is === 'computed' ? slotOf(shape.shapeFor(help), scope) : slot, given, run, depth);
      if (run.failures === failures) for (const transform of transforms) value = transform(value, input);
      if (value !== undefined || given !== undefined) instance[key] = value;
    } catch (cause) {
      rethrowUnlessFromInput(cause);
      run.refuse('transformFailed', 'could not be converted: its @Transform, @Type or setter threw', name, cause);
    }
  };

  return { field, scope, slot, write: field.direct ? writeDirectly : writeThroughUserCode };
}
