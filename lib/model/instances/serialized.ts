import { shared } from '../../support/index.js';

/**
 * The instance behind each plain object that `ClassSerializerInterceptor` has made. GraphQL reads a resolver's result
 * after the serializer, and `unionOf` needs its class. It sets `originals`, so that no other application pays for this.
 */
export const serialized = shared('serialized instances', (): { originals?: WeakMap<object, object> } => ({}));
