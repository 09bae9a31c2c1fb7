import type { ResolveError } from '../registry/errors.js';
import type { Dependency } from './blueprint.js';
import { failure, nameOfToken, type Trail } from './trail.js';

const EXPLICIT_TOKEN = "name its token with tsyringe's @inject(Token) or Nest's @Inject(Token)";

/** A parameter or property of the class at the end of a trail does not say what it needs. */
export function tokenUnknown(trail: Trail, { slot, gap }: Dependency): ResolveError {
  const owner = nameOfToken(trail.token);
  const place = `${typeof slot === 'number' ? `parameter ${slot + 1}` : `the property ${String(slot)}`} of ${owner}`;
  if (gap === 'cycle') {
    return failure(
      'IMPORT_CYCLE',
      trail,
      `the class of ${place} is undefined. This usually means an import cycle. Take the variant with @InjectVariant(), ` +
        'move a config to a file of its own, and name any other class with delay() or forwardRef().',
    );
  }
  const problem =
    gap === 'type'
      ? `the type of ${place} is not a class, or its class had not loaded. Type it as a class, or ${EXPLICIT_TOKEN}.`
      : `${place} has no type metadata. Put @injectable() or @Injectable() on ${owner} and turn on emitDecoratorMetadata. ` +
        `Where the compiler does not emit it (esbuild, tsx, Vitest), take each parameter and ${EXPLICIT_TOKEN}.`;
  return failure('RESOLVE_MISSING_METADATA', trail, problem);
}

/** Something that outlives one value asks for that value or its config. */
export function captured(trail: Trail): ResolveError {
  const singleton = nameOfToken(trail.singleton);
  return failure(
    'RESOLVE_CAPTURED_CONFIG',
    trail,
    `${singleton} is a singleton, so it would keep one value's ${nameOfToken(trail.token)} and use it for all others. ` +
      `Make ${singleton} transient, or pass it what it needs with each call.`,
  );
}

/** A class is asked for that the value holds in `config`, but its variant does not say so. */
export function undeclaredConfig(trail: Trail): ResolveError {
  const config = nameOfToken(trail.token);
  const problem = `${config} would be built empty, not taken from the value. Add \`config: ${config}\` to @Variant on ${trail.entry?.name}.`;
  return failure('RESOLVE_MISSING_CONFIG', trail, problem);
}

/** A string or symbol that the container does not have. */
export function missingProvider(trail: Trail): ResolveError {
  const problem = `nothing provides ${nameOfToken(trail.token)}. Register it in the container, or mark the parameter as optional.`;
  return failure('RESOLVE_MISSING_PROVIDER', trail, problem);
}

/** A class that only Nest should build. */
export function nestProvider(trail: Trail): ResolveError {
  return failure(
    'RESOLVE_NEST_PROVIDER',
    trail,
    `${nameOfToken(trail.token)} is a Nest provider that this container does not have, and a second copy would not be ` +
      'initialised. Resolve through KindResolver or KindModule from sealed-kinds/nest, or register the instance.',
  );
}

/** A class that needs itself. */
export function circular(trail: Trail): ResolveError {
  const problem = `${nameOfToken(trail.token)} depends on itself. Move what both sides need into a third class, or use delay().`;
  return failure('RESOLVE_CIRCULAR', trail, problem);
}

/** A class with a `@SetUp()` method, met by a call that cannot wait. */
export function needsAsync(trail: Trail): ResolveError {
  const problem = `${nameOfToken(trail.token)} has a @SetUp() method, which must be awaited. Use ${trail.entry ? 'resolveAsync' : 'buildAsync'}().`;
  return failure('RESOLVE_NEEDS_ASYNC', trail, problem);
}

/** A class with a `@SetUp()` method that the container would build by itself. */
export function setUpSkipped(trail: Trail): ResolveError {
  return failure(
    'RESOLVE_SET_UP_SKIPPED',
    trail,
    `the container would build ${nameOfToken(trail.token)} without running its @SetUp() method. Register an instance ` +
      "that is set up already, or give the variant `scope: 'singleton'` in place of the registration.",
  );
}

/** The container threw. */
export function containerFailed(trail: Trail, cause: unknown): ResolveError {
  const problem = `the container failed at ${nameOfToken(trail.token)}. ${(cause as Error | undefined)?.message ?? ''}`;
  return failure('RESOLVE_CONTAINER_FAILED', trail, problem.trimEnd(), { cause });
}
