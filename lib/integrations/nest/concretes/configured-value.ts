import { validate, type ValidationError } from 'class-validator';
import { nameOfToken } from '../../../concrete/index.js';
import { decoderFor } from '../../../json/index.js';
import { findEntry, type KindTable, type VariantEntry } from '../../../registry/index.js';
import { DecodeError, formatPath, type Issue } from '../../../support/index.js';
import type { KindModuleOptions } from '../module-options.js';

/** The valid variant that a registration's `value` is or describes. */
export async function configuredValue(
  table: KindTable,
  given: unknown,
  { provide, coerce }: Pick<KindModuleOptions, 'provide' | 'coerce'>,
): Promise<object> {
  const entry = findEntry(table, given);
  const result = entry
    ? { value: given, issues: await issuesIn(given as object, entry) }
    : { value: undefined, issues: [], ...(await decoderFor(table.kind).safeDecodeAsync(given, { coerce })) };
  if (result.issues.length === 0) return result.value as object;
  const lines = result.issues.map(({ path, message }) => `  - ${formatPath(path) || 'value'}: ${message}`);
  const heading = `KindModule cannot provide ${nameOfToken(provide)}: its value is not a valid ${table.name}.`;
  throw new DecodeError('DECODE_INVALID', [heading, ...lines].join('\n'), result.issues);
}

/** A variant made with `new` has met no validator, and the compiler lets its config be a plain object. */
async function issuesIn(value: { config?: unknown }, { options }: VariantEntry): Promise<Issue[]> {
  const check = async (target: object): Promise<Issue[]> =>
    toIssues(await validate(target, { forbidUnknownValues: false }));
  if (!options.config) return check(value);
  const config = await check(Object.assign(Object.create(options.config.prototype), value.config));
  const others = (await check(value)).filter(({ path }) => path[0] !== 'config');
  return [...others, ...config.map((issue) => ({ ...issue, path: ['config', ...issue.path] }))];
}

/** The issues in class-validator's errors. */
function toIssues(errors: readonly ValidationError[], above: readonly string[] = []): Issue[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => {
    const path = [...above, property];
    const own = Object.entries(constraints).map(([code, message]) => ({ path, code, message }));
    return [...own, ...toIssues(children, path)];
  });
}
