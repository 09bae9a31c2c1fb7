import {
  type ArgumentMetadata,
  type ValidationError,
  ValidationPipe,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { PIPES_METADATA } from '@nestjs/common/constants.js';
import type { ApplicationConfig } from '@nestjs/core';
import { haveSameSource } from '../../../model/index.js';
import { type AnyClass, type AnyFunction, checkPeer, classOf, lineage } from '../../../support/index.js';
import { NEST_COMMON } from '../peers.js';

/** On the prototype of `KindPipe`, in every copy of this package. */
export const DECODES_KINDS = Symbol.for('sealed-kinds.pipe');

/** The protected members of a `ValidationPipe`. It does not keep its options in any other form. */
export interface PipeInternals {
  readonly validatorOptions: ValidationPipeOptions;
  readonly transformOptions: ValidationPipeOptions['transformOptions'];
  readonly isTransformEnabled: boolean;
  readonly expectedType: ArgumentMetadata['metatype'];
  readonly isDetailedOutputDisabled: boolean | undefined;
  readonly exceptionFactory: (errors: ValidationError[]) => unknown;
  createExceptionFactory(): AnyFunction;
  toValidate(metadata: ArgumentMetadata): boolean;
  /** Only newer versions of Nest have this. */
  closeArrayGaps?(value: unknown): void;
}

const PIPE_MEMBERS = [
  'validatorOptions',
  'transformOptions',
  'isTransformEnabled',
  'expectedType',
  'isDetailedOutputDisabled',
  'exceptionFactory',
  'createExceptionFactory',
  'toValidate',
  'validate',
];

/** Throws `PEER_UNSUPPORTED` where a pipe lacks one of those members, so that its options would be ignored. */
export function checkPipeInternals(pipe: ValidationPipe): void {
  const missing = PIPE_MEMBERS.filter((key) => !(key in pipe)).map((key) => `ValidationPipe.${key}`);
  if (missing.length > 0) checkPeer('KindPipe', NEST_COMMON, missing);
}

export function internalsOf(pipe: ValidationPipe): PipeInternals {
  return pipe as unknown as PipeInternals;
}

/** Whether a pipe, given as an instance or as a class, is a `ValidationPipe`. A `KindPipe` is one too. */
export function isValidationPipe(pipe: unknown): boolean {
  return lineage(classOfPipe(pipe)).includes(ValidationPipe);
}

/** Whether a pipe is a `ValidationPipe` that knows nothing of kinds. */
export function isStockPipe(pipe: unknown): boolean {
  return isValidationPipe(pipe) && !(DECODES_KINDS in classOfPipe(pipe).prototype);
}

/** The last of some pipes that is a stock one, given as an instance. */
export function lastStockPipe(pipes: readonly unknown[]): ValidationPipe | undefined {
  return pipes.filter((pipe): pipe is ValidationPipe => typeof pipe === 'object' && isStockPipe(pipe)).at(-1);
}

/** The pipes of `@UsePipes` on a controller or a handler. */
function pipesOn(owner: object): unknown[] {
  return Reflect.getMetadata(PIPES_METADATA, owner) ?? [];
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
  // Nest does not record whether `exceptionFactory` was given. But each default factory has the same source.
  const isDefault = haveSameSource(internals.exceptionFactory, internals.createExceptionFactory());
  return isDefault && !internals.isDetailedOutputDisabled;
}

function classOfPipe(pipe: unknown): AnyClass {
  return typeof pipe === 'function' ? pipe : classOf(Object(pipe) as object);
}
