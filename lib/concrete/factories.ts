import type { Build, Step } from './build.js';
import { type DependencyPath, errorAt, nameOfToken } from './dependency-path.js';

// A factory may keep its result, which cannot be seen until that result comes back for another value.
const origins = new WeakMap<object, object>();

/**
 * A step that calls a user's factory. What the factory asks for is not the value's to dispose of, since the factory may
 * keep it. Throws where the factory gives one value what it made from another.
 */
export function factoryStep(path: DependencyPath, call: Step): Step {
  return (build) => {
    const lent: Build = { ...build, parts: [], reads: 0 };
    const result = call(lent);
    build.reads += lent.reads;
    if (Object(result) !== result) return result;
    if (lent.reads > 0) origins.set(result as object, build.value);
    if ((origins.get(result as object) ?? build.value) === build.value) return result;
    throw errorAt(
      'RESOLVE_CAPTURED_CONFIG',
      path,
      `the factory of ${nameOfToken(path.token)} returned what it had made from another value's config. Let it make a new one each time.`,
    );
  };
}
