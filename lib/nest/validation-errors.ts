import type { ValidationError } from '@nestjs/common';
import type { Issue } from '../registry/errors.js';

/**
 * Arranges issues as class-validator does, which is what an `exceptionFactory` expects. `value` and `target` are left
 * out: a factory may send its errors to the client, and configs hold secrets.
 */
export function toValidationErrors(issues: readonly Issue[], root: string, firstOnly = false): ValidationError[] {
  const top: ValidationError = { property: root, children: [] };
  for (const { path, code, message } of issues) {
    const error = (path.length > 0 ? path : [root]).reduce(childOf, top);
    if (!(firstOnly && error.constraints)) error.constraints = { ...error.constraints, [code]: message };
  }
  return top.children ?? [];
}

/** The issues in class-validator's errors. */
export function toIssues(errors: readonly ValidationError[], above: readonly string[] = []): Issue[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => {
    const path = [...above, property];
    const own = Object.entries(constraints).map(([code, message]) => ({ path, code, message }));
    return [...own, ...toIssues(children, path)];
  });
}

function childOf(parent: ValidationError, key: string | number): ValidationError {
  const children = (parent.children ??= []);
  let child = children.find(({ property }) => property === String(key));
  if (!child) children.push((child = { property: String(key), children: [] }));
  return child;
}
