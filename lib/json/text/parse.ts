import { type Data, DecodeError, formatPath, isObject, type Issue, readKey } from '../../support/index.js';
import { callOptionsOf, type DecodeOptions } from '../options.js';
import { findLargeIntegers, type LargeInteger, restoreDigits } from './large-integers.js';
import { decodeWithoutRounding } from './long-fractions.js';
import { readJson } from './read-text.js';

type Decode = (input: unknown, options?: DecodeOptions) => unknown;

const TOO_LARGE = 'is an integer beyond 2^53, which a number would round';
const CURE = 'To take it, give the field @Type(() => BigInt) or @Type(() => String).';

/** Makes `parse` from the `decode` of a kind or a class. `name` is for messages. */
export function createParser(decode: Decode, name: string): (json: unknown, options?: unknown) => unknown {
  return (json, given) => {
    const options = given as DecodeOptions | undefined;
    const parsed = readJson(json, name, callOptionsOf(options).maxBytes);
    const decodeText = (text: string, data: unknown): unknown => {
      const root = { data };
      const integers = findLargeIntegers(text, root);
      return integers.length === 0 ? decode(data, options) : decodeWithDigits(decode, root, integers, options);
    };
    return decodeWithoutRounding(decodeText, parsed.text, parsed.data);
  };
}

/** An integer that would be rounded is handed on as a bigint. One that prints back the same is first tried as it is. */
function decodeWithDigits(
  decode: Decode,
  root: { data: unknown },
  integers: readonly LargeInteger[],
  options: DecodeOptions | undefined,
): unknown {
  const byHolder = new Map<unknown, Map<string, LargeInteger>>();
  for (const integer of integers) {
    if (integer.isRounded) restoreDigits(integer);
    byHolder.set(integer.holder, (byHolder.get(integer.holder) ?? new Map()).set(integer.key, integer));
  }
  const integerAt = ({ path }: Issue): LargeInteger | undefined => {
    const steps = ['data', ...path.map(String)];
    const key = steps.pop() as string;
    const holder = steps.reduce<unknown>(
      (value, step) => (isObject(value) ? readKey(value as Data, step) : value),
      root,
    );
    return byHolder.get(holder)?.get(key);
  };
  const attempt = (limits: DecodeOptions | undefined): { value?: unknown; error?: DecodeError } => {
    try {
      return { value: decode(root.data, limits) };
    } catch (error) {
      if (error instanceof DecodeError) return { error };
      throw error;
    }
  };
  // A bigint field takes no number beyond 2^53, since it cannot know that the text had the same digits.
  const refusedNumbers = ({ error }: { error?: DecodeError }): LargeInteger[] =>
    (error?.issues ?? []).flatMap((issue) => integerAt(issue) ?? []).filter(({ isRounded }) => !isRounded);

  let outcome = attempt(options);
  if (refusedNumbers(outcome).length > 0) {
    const roomy = { ...options, maxIssues: 100 + 4 * integers.length };
    refusedNumbers(attempt(roomy)).forEach(restoreDigits);
    const second = attempt(roomy);
    if (!second.error) return second.value;
    // Where the bigint was refused too, put the number back, so that the issue is the one that `decode` would give.
    for (const { holder, key, digits } of refusedNumbers(second)) holder[key] = Number(digits);
    outcome = attempt(options);
  }
  if (!outcome.error) return outcome.value;
  throw explained(outcome.error, (issue) => integerAt(issue)?.isRounded === true);
}

/** Adds the cause to issues at rounded integers: "must be an integer" alone would puzzle whoever sent one. */
function explained(error: DecodeError, isAtRoundedInteger: (issue: Issue) => boolean): DecodeError {
  const needsCause = (issue: Issue): boolean => isAtRoundedInteger(issue) && issue.code !== 'whitelistValidation';
  const first = error.issues.find(needsCause);
  if (!first) return error;
  const issues = error.issues.map((issue) =>
    needsCause(issue) ? { ...issue, message: `${issue.message} (it ${TOO_LARGE})` } : issue,
  );
  const message = `${error.message}\n  ${formatPath(first.path) || 'The input'} ${TOO_LARGE}. ${CURE}`;
  return new DecodeError(error.code, message, issues, error.cause === undefined ? {} : { cause: error.cause });
}
