import type { Class } from '../registry/types.js';
import type { Container } from './container.js';
import { containerOr } from './container-argument.js';
import { setUpAll } from './lifecycle.js';
import { Planner } from './planner.js';
import { run } from './resolve.js';
import { startTrail } from './trail.js';

/** Constructs a class with these leading arguments, and takes its further parameters from the container. */
export function instantiateWith<T>(target: Class<T>, leading: readonly unknown[], container?: Container): T {
  const plan = new Planner(containerOr(container), false).construction(startTrail(target), leading);
  return run(plan, leading).instance as T;
}

/** Like {@link instantiateWith}, and awaits the set-up of all that it constructs. */
export async function instantiateLater<T>(
  target: Class<T>,
  leading: readonly unknown[],
  container?: Container,
): Promise<T> {
  const plan = new Planner(containerOr(container), true).construction(startTrail(target), leading);
  const { instance, parts } = run(plan, leading);
  await setUpAll(parts);
  return instance as T;
}
