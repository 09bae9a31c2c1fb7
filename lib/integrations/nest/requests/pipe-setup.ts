import type { ValidationPipe } from '@nestjs/common';
import { isPlainObject } from '../../../support/index.js';
import { deepEquals } from '../../../value/index.js';
import { type Internals, internalsOf } from './stock-pipes.js';

/** The options that a pipe's generated code depends on. */
export type PipeSetup = Pick<Internals, 'validatorOptions' | 'transformOptions' | 'isTransformEnabled'>;

const MOST_SETUPS = 32;

/** A pipe's options as they are now. A subclass may change them later, even for one request. */
export function setupOf(pipe: ValidationPipe): PipeSetup {
  const { validatorOptions, transformOptions, isTransformEnabled } = internalsOf(pipe);
  return copyOf({ validatorOptions, transformOptions, isTransformEnabled });
}

/** Gives what `make` made for the options that a pipe has at the time of the call. */
export function perSetup<T>(pipe: ValidationPipe, make: (setup: PipeSetup) => T): () => T {
  const known: { readonly setup: PipeSetup; readonly made: T }[] = [];
  return () => {
    const found = known.find(({ setup }) => isSameSetup(setup, internalsOf(pipe)));
    if (found) return found.made;
    const setup = setupOf(pipe);
    const made = make(setup);
    if (known.unshift({ setup, made }) > MOST_SETUPS) known.pop();
    return made;
  };
}

function isSameSetup(a: PipeSetup, b: PipeSetup): boolean {
  return (
    a.isTransformEnabled === b.isTransformEnabled &&
    // Nest counts these keys, even those that hold `undefined`.
    Object.keys(a.validatorOptions).length === Object.keys(b.validatorOptions).length &&
    deepEquals(a.validatorOptions, b.validatorOptions) &&
    deepEquals(a.transformOptions, b.transformOptions)
  );
}

/** Copies as deep as a list of `groups` lies. */
function copyOf<T>(value: T, levels = 3): T {
  if (levels === 0) return value;
  if (Array.isArray(value)) return [...value] as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, held]) => [key, copyOf(held, levels - 1)])) as T;
}
