import { setTimeout } from 'node:timers/promises';

/** Repeats a check until it passes. At the deadline, fails with the check's own error. */
export async function eventually<T>(check: () => T | Promise<T>, patience = 60_000): Promise<T> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(50);
    }
  }
}
