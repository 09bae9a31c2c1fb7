const STATE = Symbol.for('sealed-kinds.registry');

/**
 * State that all copies of the package in one process agree on, such as an ESM and a CommonJS one.
 * A release that changes the shape of a piece must give it a new name.
 */
export function shared<T>(name: string, create: () => T): T {
  const host = globalThis as { [STATE]?: Map<string, unknown> };
  const state = (host[STATE] ??= new Map<string, unknown>());
  if (!state.has(name)) state.set(name, create());
  return state.get(name) as T;
}
