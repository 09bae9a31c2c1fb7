import type { ValidationError, ValidationPipeOptions } from '@nestjs/common';
import { type DecodeRun, issuesOf, type PendingIssue } from '../../../codec-runtime/index.js';
import { newValidationError } from '../../../model/index.js';

/**
 * Arranges what a run found as class-validator does, which is what an `exceptionFactory` expects. `value` and `target`
 * are left out: a factory may send its errors to the client, and configs hold secrets.
 */
export function toValidationErrors(run: DecodeRun, root: string, options: ValidationPipeOptions): ValidationError[] {
  const top: ValidationError = { property: root, children: [] };
  const issues = issuesOf(run).map((issue, at) => ({ ...(run.issues[at] as PendingIssue), ...issue }));
  const errors = issues.map(({ path, code }) =>
    [...(path.length > 0 ? path : [root]), ...(code === 'unknownValue' ? [undefined] : [])].reduce(childOf, top),
  );
  // As in class-validator, the issues of async validators are added last, and `stopAtFirstError` does not apply to them.
  for (const wasAwaited of [false, true]) {
    for (const [at, issue] of issues.entries()) {
      const error = errors[at] as ValidationError;
      const stops = options.stopAtFirstError && !wasAwaited;
      if (!!issue.wasAwaited !== wasAwaited || (stops && error.constraints)) continue;
      const isDismissed = options.dismissDefaultMessages && issue.isDefault;
      const message = isDismissed ? '' : issue.message;
      error.constraints = { ...error.constraints, [issue.code]: message };
      const context = wasAwaited || message ? issue.context : undefined;
      if (context)
        error.contexts = { ...error.contexts, [issue.code]: { ...error.contexts?.[issue.code], ...context } };
      if (issue.code === 'whitelistValidation') error.children = undefined;
      else if (stops) error.children = [];
    }
  }
  return top.children ?? [];
}

function childOf(parent: ValidationError, key: string | number | undefined): ValidationError {
  const property = key === undefined ? key : String(key);
  const children = (parent.children ??= []);
  let child = children.find((sibling) => sibling.property === property);
  if (!child) children.push((child = newValidationError({ property, children: [] })));
  return child;
}
