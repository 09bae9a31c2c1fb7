import type { DecodeRun } from '../../../codec-runtime/index.js';
import type { InputPlan } from '../../../model/index.js';
import type { TaggedBy } from '../../../registry/index.js';
import { type Data, isData, isPlainObject, readKey, writeOwnKey } from '../../../support/index.js';
import type { DecodeConfig } from '../config.js';
import { refuseKey } from '../other-keys.js';
import { inputPlanOf } from '../read-class.js';

/** Gives a copy of an input without the keys that only its tag accounts for. */
type TagRemover = (input: Data, run: DecodeRun) => Data;

/**
 * Makes what keeps a tag's keys from counting as unknown ones, at any depth. A key that a field takes stays.
 *
 * @param plan - The class that reads the object in which the tag stands, if one does.
 */
export function tagRemover(marks: TaggedBy, config: DecodeConfig, plan?: InputPlan): TagRemover {
  const steps = Object.entries(marks).flatMap(([key, mark]): ((rest: Data, run: DecodeRun) => void)[] => {
    const field = plan?.fields.find(({ name, writable }) => writable && name === key);
    if (!isPlainObject(mark)) return field ? [] : [(rest) => delete rest[key]];
    const shape = field?.shape;
    if (shape && shape.is !== 'class') return [];
    const removeInner = tagRemover(mark as TaggedBy, config, shape && inputPlanOf(shape.target, config));
    const refusesRest = !field && config.mode === 'reject';
    return [
      (rest, run) => {
        const nested = readKey(rest, key);
        if (!isData(nested)) return;
        const before = run.count;
        const inner = removeInner(nested, run);
        if (refusesRest) for (const other of Object.keys(inner)) refuseKey(other, run);
        run.nest(before, key);
        if (refusesRest || (!field && Object.keys(inner).length === 0)) delete rest[key];
        else writeOwnKey(rest, key, inner);
      },
    ];
  });
  return (input, run) => {
    const rest = { ...input };
    for (const step of steps) step(rest, run);
    return rest;
  };
}
