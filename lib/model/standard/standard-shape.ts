import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { isThenable, isThunk } from '../../support/index.js';

/** The `~standard` of a user's schema. */
export type StandardProps = StandardSchemaV1.Props & Partial<Pick<StandardJSONSchemaV1.Props, 'jsonSchema'>>;

/** Plain data that a Standard Schema checks, and may convert, on its way in. */
export interface StandardShape {
  readonly is: 'standard';
  readonly standard: StandardProps;
  /** The class and the key, for messages and names. */
  readonly where: string;
}

/** The `~standard` of another library's schema, which may be a function. A class is none, whatever it has. */
export function standardOf(candidate: unknown): StandardProps | undefined {
  if (typeof candidate === 'function' && !isThunk(candidate)) return undefined;
  const standard = (candidate as Partial<StandardSchemaV1> | null | undefined)?.['~standard'];
  return typeof standard?.validate === 'function' && standard.vendor !== 'sealed-kinds' ? standard : undefined;
}

/** What a schema makes of `null` or of a missing value. An async one is `unknown`. */
type EmptyOutcome = 'refused' | 'kept' | 'replaced' | 'unknown';

/** Asks a schema about `null` or `undefined`, for a description of its field. */
export function outcomeOfEmpty({ standard }: StandardShape, empty: null | undefined): EmptyOutcome {
  try {
    const result = standard.validate(empty);
    if (!isThenable(result)) return result.issues ? 'refused' : result.value === empty ? 'kept' : 'replaced';
    Promise.resolve(result).catch(() => undefined);
    return 'unknown';
  } catch {
    return 'refused';
  }
}
