import { isOneOfMany } from '../../codec-runtime/index.js';

// Generating a class's code takes as long as interpreting a few hundred of its objects, and most DTOs of a large service
// are seldom used. Both ways give the same results.
const INTERPRETED_CALLS = 100;

/** Holds the function for one class. */
export interface Runner<Arguments extends unknown[], Result> {
  run: (...parameters: Arguments) => Result;
}

/** A runner that interprets its first calls, and then generates code for the rest. */
export function warmingUp<Arguments extends unknown[], Result>(
  interpret: (...parameters: Arguments) => Result,
  generate: () => ((...parameters: Arguments) => Result) | undefined,
): Runner<Arguments, Result> {
  if (isOneOfMany()) return { run: interpret };
  let calls = 0;
  const runner: Runner<Arguments, Result> = {
    run(...parameters) {
      if (++calls === INTERPRETED_CALLS) runner.run = attempt(generate) ?? interpret;
      return interpret(...parameters);
    },
  };
  return runner;
}

/** A validator with senseless arguments may throw as it is inlined. Only an input that reaches it is to fail for that. */
function attempt<Result>(generate: () => Result): Result | undefined {
  try {
    return generate();
  } catch {
    return undefined;
  }
}
