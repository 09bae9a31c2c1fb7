import { type DecodeRun, readRoot } from '../../codec-runtime/index.js';
import {
  OWN_READING,
  type PipeSettings,
  type Shape,
  shapeOfSubject,
  STOCK_READING,
  within,
} from '../../model/index.js';
import type { Handle } from '../../registry/index.js';
import { type AnyClass, isThenable, nameOf } from '../../support/index.js';
import { type DecodeOptions, NO_OPTIONS } from '../options.js';
import type { Decoded } from './async-schemas.js';
import { checkBuilt } from './check-built.js';
import { decodeConfigOf, type Reader } from './config.js';
import { createDecoder, type Decoder, readToEnd, rootConfig, startRun } from './decoder.js';
import { slotOf } from './read-shape.js';
import { nameSchemaSubjects } from './read-standard.js';

/**
 * Makes the decoder of a kind (its handle or its class), of one variant, which refuses other tags, or of an ordinary
 * class. Without `unknownKeys`, an ordinary class keeps its other keys, as under Nest's `ValidationPipe`.
 */
export function decoderFor(subject: AnyClass | Handle, as?: 'array'): Decoder {
  const shape = shapeOfSubject(subject);
  const name = shape.is === 'kind' ? (shape.only?.name ?? shape.table.name) : nameOf(subject);
  return createDecoder(within(as, shape), as ? `array of ${name}` : name, 'keep');
}

/** Like {@link decoderFor}, under all the options of a Nest pipe. It gives a promise only where an async validator ran. */
export function pipeDecoderFor(
  subject: AnyClass | Handle,
  as: 'array' | undefined,
  { coerce, unknownKeys }: Pick<DecodeOptions, 'coerce' | 'unknownKeys'>,
  pipe: PipeSettings,
): (input: unknown) => Decoded | Promise<Decoded> {
  const shape: Shape = shapeOfSubject(subject);
  const policy = shape.is === 'class' ? STOCK_READING : OWN_READING;
  const slot = slotOf(
    within(as, shape),
    decodeConfigOf({ ...rootConfig({ coerce, unknownKeys }, 'keep'), pipe, policy }),
  );
  return (input) => {
    const decoded = readToEnd(NO_OPTIONS, (run) => readRoot(slot, input, run));
    return isThenable(decoded) ? decoded.then(wordedForPipe) : wordedForPipe(decoded);
  };
}

/** Builds and validates an instance from data that a handler has returned, such as a row. */
export function readResponse(data: unknown, shape: Shape, options: DecodeOptions): Decoded | Promise<Decoded> {
  const slot = slotOf(shape, decodeConfigOf({ ...rootConfig(options), isResponse: true }));
  return readToEnd(options, (run) => readRoot(slot, data, run));
}

/** Adds the field's name to the schemas' messages, since a pipe shows only messages. */
export function wordedForPipe(decoded: Decoded): Decoded {
  nameSchemaSubjects(decoded.run);
  return decoded;
}

/**
 * Runs the validators on a value that is already built, at every depth, and changes nothing in it. The run holds what
 * they found. Only for a request's value can an async validator be awaited; for a stored one it throws.
 */
export function validateBuilt(value: unknown, shape: Shape, source: 'storage' | 'request' = 'storage'): DecodeRun {
  const run = startRun(NO_OPTIONS, source === 'request');
  const config = decodeConfigOf({ ...rootConfig(NO_OPTIONS), checksOutputs: true, isStored: source === 'storage' });
  const read: Reader = (built, _, depth) => checkBuilt(built, shape, config, run, depth);
  readRoot({ read }, value, run);
  return run;
}
