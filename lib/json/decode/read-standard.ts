import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type DecodeRun, type PendingIssue, rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import type { StandardShape } from '../../model/index.js';
import { isObject } from '../../support/index.js';
import { runSchema } from './async-schemas.js';
import type { Reader } from './config.js';
import { readPlain } from './read-plain.js';

/** An issue in a schema's own words, which do not name the field and may quote the value. */
interface SchemaIssue extends PendingIssue {
  readonly isFromSchema?: boolean;
}

const MISFIT = 'does not fit its schema';

/** Makes the reader that gives a Standard Schema's output. */
export function standardReader(shape: StandardShape): Reader {
  return (input, run, depth) => {
    const copy = readPlain(input, run, depth);
    const answer = runSchema(shape, input, copy, run);
    if (!answer) return undefined;
    if ('error' in answer || !isObject(answer.result)) {
      const cause = 'error' in answer ? answer.error : undefined;
      rethrowUnlessFromInput(cause);
      run.refuse('schemaFailed', 'could not be checked: its schema threw, or gave no result', undefined, cause);
      return copy;
    }
    const { result } = answer;
    // Copied, since a schema may give the same default object to every call.
    if (!result.issues) return readPlain(result.value, run, depth);
    if (result.issues.length === 0) run.refuse('schema', MISFIT);
    for (const issue of result.issues) run.add(issueOf(issue));
    return copy;
  };
}

function issueOf(issue: StandardSchemaV1.Issue): SchemaIssue {
  const keys = Array.from(issue.path ?? [], (step): unknown => (isObject(step) ? step.key : step));
  // A member of a set has no key, and the key of a map may be an object.
  const path = keys.flatMap((key) =>
    typeof key === 'number' ? key : key === null || key === undefined || isObject(key) ? [] : String(key),
  );
  // The standard has no codes. Zod and ArkType have `code`, and Valibot has `type`.
  const { code, type } = issue as { code?: unknown; type?: unknown };
  const own = [code, type].find((name) => typeof name === 'string');
  return { path: path.reverse(), code: own ?? 'schema', message: String(issue.message), isFromSchema: true };
}

/** Puts the field's name before each schema's message, for a client that is shown the messages alone. */
export function nameSchemaSubjects(run: DecodeRun): void {
  reword(run, 0, (message) => `is not valid: ${message}`);
}

/** Replaces the schemas' messages since `mark`, where they could quote a value that is not the caller's own input. */
export function maskSchemaMessages(run: DecodeRun, mark: number): void {
  reword(run, mark, () => MISFIT);
}

function reword(run: DecodeRun, mark: number, wording: (message: string) => string): void {
  for (let at = mark; at < run.count; at++) {
    const { isFromSchema, ...issue } = run.issues[at] as SchemaIssue;
    if (isFromSchema) run.issues[at] = { ...issue, message: wording(issue.message), lacksSubject: true };
  }
}
