import {
  type DecodeRun,
  rethrowUnlessFromInput,
  runningGroups,
  settle,
  trialRun,
  underGroups,
} from '../../codec-runtime/index.js';
import { type InputField, originOf, Secret } from '../../model/index.js';
import { type Data, isThenable, readKey } from '../../support/index.js';
import { applyRule, asksForValidation, cannotAwait } from './apply-rule.js';
import { checkValue } from './check-built.js';
import type { DecodeConfig } from './config.js';
import { checkOutput } from './standard-field.js';

/**
 * Runs the validators of one field, once all fields of its object are set.
 *
 * @param input - What the object was read from, where it was.
 * @param mark - The run's count before the object was read.
 * @param isRaw - Whether the object is part of what a `@Transform` gave, whose keys nothing has looked at yet.
 */
export function checkField(
  field: InputField,
  object: Data,
  input: Data | undefined,
  config: DecodeConfig,
  run: DecodeRun,
  depth: number,
  mark: number,
  isRaw = false,
): void {
  const failedToConvert = !field.direct && hasIssueIn(field, run, mark);
  let value: unknown;
  try {
    value = object[field.key];
  } catch (error) {
    // A getter that throws because other fields are invalid counts as missing.
    rethrowUnlessFromInput(error);
  }
  if (failedToConvert && value === undefined) return;
  const wasGiven = input !== undefined && readKey(input, field.name) !== undefined;
  const wasCheckedOnReading = value !== null && field.direct && wasGiven;
  const content =
    failedToConvert || wasCheckedOnReading ? 'done' : isRaw || leavesRaw(field, wasGiven, config) ? 'raw' : 'built';
  if (!field.awaitsValue || !isThenable(value)) return applyDemands(field, object, value, content, config, run, depth);
  if (!run.awaits) throw cannotAwait({ code: '@ValidatePromise' }, { object, property: field.key });
  const [later, groups] = [trialRun(run), runningGroups()];
  const verdict = Promise.resolve(value).then(async (resolved) => {
    underGroups(groups, () => applyDemands(field, object, resolved, content, config, later, depth));
    await settle(later);
    return later.issues;
  });
  // Prevents an unhandled rejection if the call throws before it awaits this.
  verdict.catch(() => undefined);
  run.add({ path: [field.name], code: 'promiseValidation', message: '', verdict });
}

/** Validates the objects inside a field. */
export function checkContent(
  field: InputField,
  value: unknown,
  config: DecodeConfig,
  run: DecodeRun,
  depth: number,
  isRaw = false,
): void {
  if (value === undefined || (value === null && !field.nesting)) return;
  const mark = run.count;
  checkValue(value, field.shape, { config, run, field, isRaw }, depth + 1);
  run.nest(mark, field.name);
}

/** Whether what is inside a field has been checked, is still to be, or is still to lose its unknown keys too. */
type Content = 'done' | 'built' | 'raw';

function applyDemands(
  field: InputField,
  object: Data,
  value: unknown,
  content: Content,
  config: DecodeConfig,
  run: DecodeRun,
  depth: number,
): void {
  if (field.optional && (value === null || value === undefined)) return;
  if (field.mayBeAbsent && value === undefined) return;
  for (const condition of field.conditions) if (!asksForValidation(condition, object, value)) return;
  const isSkipped = field.skipped.includes(value);
  const { failures } = run;
  for (const rule of field.rules) {
    if (!isSkipped || rule.neverSkipped) applyRule(rule, field, object, value, run);
    if (field.stopsEarly && run.failures !== failures) return;
  }
  if (config.checksOutputs && field.hasSchema && run.failures === failures)
    checkSchemaOutput(field, object, config, run, depth);
  const hasContent = field.nested || (field.isSecret && !(value instanceof Secret));
  if (hasContent && !isSkipped && content !== 'done') checkContent(field, value, config, run, depth, content === 'raw');
}

function checkSchemaOutput(
  { key, name, shape, excused }: InputField,
  object: Data,
  config: DecodeConfig,
  run: DecodeRun,
  depth: number,
): void {
  if (originOf(object, key) === 'schema' || excused.includes(object[key])) return;
  const mark = run.count;
  checkOutput(object[key], shape, config, run, depth + 1);
  run.nest(mark, name);
}

/** Whether the objects in a field may still have their unknown keys. */
function leavesRaw(field: InputField, wasGiven: boolean, { policy, stripsNothing }: DecodeConfig): boolean {
  if (stripsNothing) return false;
  return field.transforms.length > 0 ? wasGiven || field.exposed : wasGiven && policy.inside(field).stripsKeysLate;
}

function hasIssueIn({ name }: InputField, run: DecodeRun, mark: number): boolean {
  return run.count !== mark && run.issues.slice(mark).some(({ path, verdict }) => !verdict && path.at(-1) === name);
}
