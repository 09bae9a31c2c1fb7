import type { Class } from '../support/index.js';
import { type Container, containerOr } from './container.js';
import { startPath } from './dependency-path.js';
import { setUpAll } from './lifecycle.js';
import { plannerFor, runPlan } from './resolve.js';

/** Constructs a class with these leading arguments, and takes its further parameters from the container. */
export function instantiateWith<T>(target: Class<T>, leading: readonly unknown[], container?: Container): T {
  const plan = plannerFor(containerOr(container), false).construction(startPath(target), leading);
  return runPlan(plan, leading).instance as T;
}

/** Like {@link instantiateWith}, and awaits the set-up of all that it constructs. */
export async function instantiateWithAsync<T>(
  target: Class<T>,
  leading: readonly unknown[],
  container?: Container,
): Promise<T> {
  const plan = plannerFor(containerOr(container), true).construction(startPath(target), leading);
  const { instance, parts } = runPlan(plan, leading);
  await setUpAll(parts);
  return instance as T;
}
