import type { ValidationPipe } from '@nestjs/common';
import { isPlainObject } from '../../../support/index.js';
import { deepEquals } from '../../../value/index.js';
import { internalsOf, type PipeInternals } from './stock-pipes.js';

/** The options that a pipe's generated code depends on. */
export type PipeConfig = Pick<PipeInternals, 'validatorOptions' | 'transformOptions' | 'isTransformEnabled'>;

const MOST_PIPE_CONFIGS = 32;

/** A pipe's options as they are now. A subclass may change them later, even for one request. */
export function pipeConfigOf(pipe: ValidationPipe): PipeConfig {
  const { validatorOptions, transformOptions, isTransformEnabled } = internalsOf(pipe);
  return copyOptions({ validatorOptions, transformOptions, isTransformEnabled });
}

/** Caches the result of `make` for each set of options, and returns the one for the pipe's current options. */
export function perPipeConfig<T>(pipe: ValidationPipe, make: (config: PipeConfig) => T): () => T {
  const known: { readonly config: PipeConfig; readonly made: T }[] = [];
  return () => {
    const found = known.find(({ config }) => isSameConfig(config, internalsOf(pipe)));
    if (found) return found.made;
    const config = pipeConfigOf(pipe);
    const made = make(config);
    if (known.unshift({ config, made }) > MOST_PIPE_CONFIGS) known.pop();
    return made;
  };
}

function isSameConfig(a: PipeConfig, b: PipeConfig): boolean {
  return (
    a.isTransformEnabled === b.isTransformEnabled &&
    // Nest counts these keys, even those that hold `undefined`.
    Object.keys(a.validatorOptions).length === Object.keys(b.validatorOptions).length &&
    deepEquals(a.validatorOptions, b.validatorOptions) &&
    deepEquals(a.transformOptions, b.transformOptions)
  );
}

/** Three levels reach `transformOptions.groups`, the deepest option that a subclass may change in place. */
function copyOptions<T>(value: T, levels = 3): T {
  if (levels === 0) return value;
  if (Array.isArray(value)) return [...value] as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copyOptions(member, levels - 1)])) as T;
}
