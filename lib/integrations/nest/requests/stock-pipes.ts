import {
  type ArgumentMetadata,
  type ValidationError,
  ValidationPipe,
  type ValidationPipeOptions,
} from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { type AnyClass, classOf, lineage } from '../../../support/index.js';

/** On the prototype of `KindPipe`, in every copy of this package. */
export const DECODES_KINDS = Symbol.for('sealed-kinds.pipe');

/** The protected members of a `ValidationPipe`, which are all that is left of its options. */
export interface Internals {
  readonly validatorOptions: ValidationPipeOptions;
  readonly transformOptions: ValidationPipeOptions['transformOptions'];
  readonly isTransformEnabled: boolean;
  readonly expectedType: ArgumentMetadata['metatype'];
  readonly isDetailedOutputDisabled: boolean | undefined;
  readonly exceptionFactory: (errors: ValidationError[]) => unknown;
  createExceptionFactory(): unknown;
  toValidate(metadata: ArgumentMetadata): boolean;
  /** Only newer versions of Nest have this. */
  closeArrayGaps?(value: unknown): void;
}

/** What a pipe made of its options. */
export function internalsOf(pipe: ValidationPipe): Internals {
  return pipe as unknown as Internals;
}

/** Whether a pipe, given as an instance or as a class, is a `ValidationPipe`. A `KindPipe` is one too. */
export function isValidationPipe(pipe: unknown): boolean {
  return lineage(classOfPipe(pipe)).includes(ValidationPipe);
}

/** Whether a pipe is a `ValidationPipe` that knows nothing of kinds. */
export function isStock(pipe: unknown): boolean {
  return isValidationPipe(pipe) && !(DECODES_KINDS in classOfPipe(pipe).prototype);
}

/** The last of some pipes that is a stock one, given as an instance. */
export function lastStock(pipes: readonly unknown[]): ValidationPipe | undefined {
  return pipes.filter((pipe): pipe is ValidationPipe => typeof pipe === 'object' && isStock(pipe)).at(-1);
}

/** The pipes of `@UsePipes` on a controller or a handler. */
export function pipesOn(owner: object): unknown[] {
  return Reflect.getMetadata('__pipes__', owner) ?? [];
}

/** The pipes around a handler, from the application's to its own. */
export function pipesAround(config: ApplicationConfig | undefined, prototype: object, key: string): unknown[] {
  return [
    ...(config?.getGlobalPipes() ?? []),
    ...[prototype.constructor, Reflect.get(prototype, key)].flatMap(pipesOn),
  ];
}

/** Whether a pipe answers with Nest's own exception, messages included. */
export function showsMessages(pipe: ValidationPipe): boolean {
  const internals = internalsOf(pipe);
  // The option is not kept, but Nest's own factory is always the same code.
  const isDefault = String(internals.exceptionFactory) === String(internals.createExceptionFactory());
  return isDefault && !internals.isDetailedOutputDisabled;
}

function classOfPipe(pipe: unknown): AnyClass {
  return typeof pipe === 'function' ? pipe : classOf(Object(pipe) as object);
}
