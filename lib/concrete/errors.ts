import type { ResolveError } from '../support/index.js';
import type { Dependency } from './blueprint.js';
import { type DependencyPath, errorAt, nameOfToken } from './dependency-path.js';

const EXPLICIT_TOKEN = 'name its token with @inject(Token), or in Nest @Inject(Token)';

/** A parameter or property of the class at the end of a path does not say what it needs. */
export function tokenUnknown(path: DependencyPath, { slot, gap }: Dependency): ResolveError {
  const owner = nameOfToken(path.token);
  const place = `${typeof slot === 'number' ? `parameter ${slot + 1}` : `the property ${String(slot)}`} of ${owner}`;
  if (gap === 'cycle') {
    return errorAt(
      'IMPORT_CYCLE',
      path,
      `the class of ${place} is undefined. This usually means an import cycle. Take the variant with @InjectVariant(), ` +
        'move a config to a file of its own, and name any other class with delay() or forwardRef().',
    );
  }
  const problem =
    gap === 'type'
      ? `the type of ${place} is not a class, or its class had not loaded. Type it as a class, or ${EXPLICIT_TOKEN}.`
      : `${place} has no type metadata. Put @injectable() or @Injectable() on ${owner} and turn on emitDecoratorMetadata. ` +
        `Where the compiler does not emit it (esbuild, tsx), take each parameter and ${EXPLICIT_TOKEN}.`;
  return errorAt('RESOLVE_MISSING_METADATA', path, problem);
}

/** Something that outlives one value asks for that value or its config. */
export function captured(path: DependencyPath): ResolveError {
  const singleton = nameOfToken(path.sharedBy);
  return errorAt(
    'RESOLVE_CAPTURED_CONFIG',
    path,
    `${singleton} is a singleton, so it would keep one value's ${nameOfToken(path.token)} and use it for all others. ` +
      `Make ${singleton} transient, or pass it what it needs with each call.`,
  );
}

/** The class of the value's `config` field is asked for, but `@Variant` lacks the `config` option. */
export function undeclaredConfig(path: DependencyPath): ResolveError {
  const config = nameOfToken(path.token);
  const problem = `${config} would be built empty, not taken from the value. Add \`config: ${config}\` to @Variant on ${path.entry?.name}.`;
  return errorAt('RESOLVE_MISSING_CONFIG', path, problem);
}

/** A class that looks like a config would be built by `new`, and so be empty. */
export function unfilledConfig(path: DependencyPath): ResolveError {
  const { entry, token } = path;
  const config = nameOfToken(token);
  const declared = entry?.options.config;
  const cure = !entry
    ? 'Provide'
    : declared === token
      ? "Let the concrete or a transient dependency ask for it, so that it gets the value's own, or provide"
      : declared
        ? `The config of ${entry.name} is ${nameOfToken(declared)}: make the constructor and the \`config\` option agree, or provide`
        : `Add \`config: ${config}\` to @Variant on ${entry.name}, or provide`;
  const problem = `${config} would be built empty, with values that nobody gave or checked. ${cure} a filled instance.`;
  return errorAt('RESOLVE_MISSING_CONFIG', path, problem);
}

/** A factory has cached what it made from one child container's provider, and another container asks for it. */
export function capturedProvider(path: DependencyPath, childToken: unknown): ResolveError {
  return errorAt(
    'RESOLVE_CAPTURED_PROVIDER',
    path,
    `the factory of ${nameOfToken(path.token)} returned what it had made from another child container's ` +
      `${nameOfToken(childToken)}. Use instancePerContainerCachingFactory, or register the factory in each child.`,
  );
}

/** A singleton was built with one child container's provider, and another container asks for it. */
export function singletonOfAnotherChild(path: DependencyPath, childToken: unknown): ResolveError {
  return errorAt(
    'RESOLVE_CAPTURED_PROVIDER',
    path,
    `${nameOfToken(path.token)} is a singleton that was built with another child container's ${nameOfToken(childToken)}. ` +
      'Bind it in each child, or have the parent build it first with checkConcretes(parent, { buildShared: true }).',
  );
}

/** Something that Inversify would do for a class, and that cannot be done here. */
export function unsupported(path: DependencyPath, what: string, cure: string): ResolveError {
  return errorAt('RESOLVE_UNSUPPORTED', path, `${nameOfToken(path.token)} ${what}. ${cure}`);
}

/** A string or symbol that the container does not have. */
export function missingProvider(path: DependencyPath): ResolveError {
  const problem = `nothing provides ${nameOfToken(path.token)}. Register it in the container, or mark the parameter as optional.`;
  return errorAt('RESOLVE_MISSING_PROVIDER', path, problem);
}

/** A class that only Nest should build. */
export function nestProvider(path: DependencyPath): ResolveError {
  return errorAt(
    'RESOLVE_NEST_PROVIDER',
    path,
    `${nameOfToken(path.token)} is a Nest provider that this container does not have, and a second copy would not be ` +
      'initialised. Resolve through KindResolver or KindModule from sealed-kinds/nest, or register the instance.',
  );
}

/** A class that needs itself. */
export function circular(path: DependencyPath): ResolveError {
  const problem = `${nameOfToken(path.token)} depends on itself. Move what both sides need into a third class, or use delay().`;
  return errorAt('RESOLVE_CIRCULAR', path, problem);
}

/** A class with a `@SetUp()` method, met by a call that cannot wait. */
export function needsAsync(path: DependencyPath): ResolveError {
  const problem = `${nameOfToken(path.token)} has a @SetUp() method, which must be awaited. Use ${path.entry ? 'resolveAsync' : 'buildAsync'}().`;
  return errorAt('RESOLVE_NEEDS_ASYNC', path, problem);
}

/** A class with a `@SetUp()` method that the container would build by itself. */
export function setUpSkipped(path: DependencyPath): ResolveError {
  return errorAt(
    'RESOLVE_SET_UP_SKIPPED',
    path,
    `the container would build ${nameOfToken(path.token)} without running its @SetUp() method. Register an instance ` +
      "that is set up already, or give the variant `scope: 'singleton'` in place of the registration.",
  );
}

/** The container threw. */
export function containerFailed(path: DependencyPath, cause: unknown): ResolveError {
  const problem = `the container failed at ${nameOfToken(path.token)}. ${(cause as Error | undefined)?.message ?? ''}`;
  return errorAt('RESOLVE_CONTAINER_FAILED', path, problem.trimEnd(), { cause });
}
