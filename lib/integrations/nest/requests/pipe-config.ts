import type { ValidationPipe } from '@nestjs/common';
import { CALL_GROUPS } from '../../../codec-runtime/index.js';
import { isPlainObject, serialOf } from '../../../support/index.js';
import { internalsOf, type PipeInternals } from './stock-pipes.js';

/** The options that a pipe's generated code depends on. */
export type PipeConfig = Pick<PipeInternals, 'validatorOptions' | 'transformOptions' | 'isTransformEnabled'>;

// Options may come from a request, as its user's roles do, so a cache must not grow with them.
const MOST_PIPE_CONFIGS = 256;

/** These reach `transformOptions.groups`, the deepest option that a subclass may change in place. */
const LEVELS = 3;

/** A pipe's options as they are now. A subclass may change them later, even for one request. */
export function pipeConfigOf(pipe: ValidationPipe): PipeConfig {
  const { validatorOptions, transformOptions, isTransformEnabled } = internalsOf(pipe);
  return copyOptions({ validatorOptions, transformOptions, isTransformEnabled });
}

/** Makes a cache by a pipe's options. `make` is given a copy of them, for each set that the cache does not hold. */
export function perPipeConfig<T>(make: (config: PipeConfig) => T): (options: PipeConfig) => T {
  const known = new Map<string, T>();
  return ({ validatorOptions, transformOptions, isTransformEnabled }) => {
    const options = { validatorOptions, transformOptions, isTransformEnabled };
    const id = idOf(options);
    let made = known.get(id);
    if (made !== undefined) return made;
    known.set(id, (made = make(copyOptions(options))));
    if (known.size > MOST_PIPE_CONFIGS) known.delete(known.keys().next().value as string);
    return made;
  };
}

/** Equal for options whose copies are alike. A key that holds `undefined` counts, as it does to Nest. */
function idOf(value: unknown, levels = LEVELS): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Object(value) !== value) return `${typeof value} ${String(value)}`;
  if (levels === 0 || value === CALL_GROUPS || !(Array.isArray(value) || isPlainObject(value)))
    return `#${serialOf(value as object)}`;
  if (Array.isArray(value)) return `[${value.map((element) => idOf(element, 0)).join()}]`;
  return `{${Object.entries(value).map(([key, member]) => `${idOf(key)}:${idOf(member, levels - 1)}`)}}`;
}

function copyOptions<T>(value: T, levels = LEVELS): T {
  if (levels === 0 || value === CALL_GROUPS) return value;
  if (Array.isArray(value)) return [...value] as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copyOptions(member, levels - 1)])) as T;
}
