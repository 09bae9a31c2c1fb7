import fc from 'fast-check';

/** The same pseudo-random draws on every run. */
export function draw<T>(arbitrary: fc.Arbitrary<T>, count: number): T[] {
  return fc.sample(fc.noBias(arbitrary), { seed: 1, numRuns: count });
}

/** Whole numbers below a limit: too many for a branch predictor to learn by heart. */
export function indexes(limit: number, count = 20_000): number[] {
  return draw(fc.nat(limit - 1), count);
}
