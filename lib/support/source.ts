let serial = 0;

/** Up to this many tags, comparing them in turn beats a hash lookup. */
export const MOST_CASES = 8;

/** A string in generated code. This is the only way in for a tag or a key. */
export function literal(text: string): string {
  return JSON.stringify(text);
}

/** Whether the process lets code be generated. The text never changes, so the engine compiles it once. */
export function mayGenerateCode(): boolean {
  return run('return true', new Map()) === true;
}

/** Builds one function from source text. Whatever is not a string literal reaches it as a bound value. */
export class Source {
  private readonly bound = new Map<unknown, string>();

  /** The name under which the code sees a value. */
  bind(value: unknown): string {
    let name = this.bound.get(value);
    if (name === undefined) this.bound.set(value, (name = `$${this.bound.size}`));
    return name;
  }

  /** Runs code that returns a function. Gives `undefined` where the process forbids that. */
  compile<F>(code: string): F | undefined {
    // The engine would let equal texts share their type feedback, and so slow each other down.
    return run(`'use strict'; /* ${serial++} */ ${code}`, this.bound) as F | undefined;
  }
}

function run(body: string, bound: ReadonlyMap<unknown, string>): unknown {
  try {
    return new Function(...bound.values(), body)(...bound.keys());
  } catch (error) {
    if ((error as Error).name === 'EvalError') return undefined;
    throw error;
  }
}
