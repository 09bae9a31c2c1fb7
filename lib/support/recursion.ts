/** One step of a recursive function: it yields an argument where it would call itself, and is sent the result. */
export type Step<Argument, Result> = Generator<Argument, Result, Result>;

/** Runs a recursive function on the heap, so that its depth is not bound by the call stack. */
export function recurse<Argument, Result>(
  start: Argument,
  step: (argument: Argument) => Step<Argument, Result>,
): Result {
  const pending = [step(start)];
  let result: Result | undefined;
  for (let current = pending.at(-1); current; current = pending.at(-1)) {
    const next = current.next(result as Result);
    if (next.done) {
      pending.pop();
      result = next.value;
    } else {
      pending.push(step(next.value));
    }
  }
  return result as Result;
}
