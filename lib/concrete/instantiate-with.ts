import type { Class } from '../support/index.js';
import { containerOr } from './container-argument.js';
import type { Container } from './container.js';
import { setUpAll } from './lifecycle.js';
import { run } from './resolve.js';
import { plannerFor } from './suppliers/supplier-for.js';
import { startPath } from './dependency-path.js';

/** Constructs a class with these leading arguments, and takes its further parameters from the container. */
export function instantiateWith<T>(target: Class<T>, leading: readonly unknown[], container?: Container): T {
  const plan = plannerFor(containerOr(container), false).construction(startPath(target), leading);
  return run(plan, leading).instance as T;
}

/** Like {@link instantiateWith}, and awaits the set-up of all that it constructs. */
export async function instantiateLater<T>(
  target: Class<T>,
  leading: readonly unknown[],
  container?: Container,
): Promise<T> {
  const plan = plannerFor(containerOr(container), true).construction(startPath(target), leading);
  const { instance, parts } = run(plan, leading);
  await setUpAll(parts);
  return instance as T;
}
