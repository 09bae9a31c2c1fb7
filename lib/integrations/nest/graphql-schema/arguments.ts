import { BadRequestException } from '@nestjs/common';
import { decoderFor } from '../../../json/index.js';
import { handleOf, kindsAround, nearestVariant, tables } from '../../../registry/index.js';
import { type AnyClass, type Data, DecodeError, isData, type Issue, lineage } from '../../../support/index.js';
import { argumentsOf } from '../handlers.js';
import { inputs } from '../requests/shared-state.js';
import { clientErrorBody } from '../responses/client-errors.js';
import { namedType, type SchemaField, type SchemaType } from './graphql-js.js';
import {
  metadataStorage,
  type MetadataStorage,
  type ResolverMetadata,
  type RootGroup,
  type TypeMetadata,
} from './type-metadata.js';

// A pipe knows only an argument's emitted type, which shows neither a list's elements nor a `@oneOf` input of `inputOf`.
// The schema shows both, so the arguments that lack `@KindArgs` are checked in its resolvers.

type ArgumentDecoder = (value: unknown) => Promise<unknown>;

/** Where a field is in a schema: in a root type, or in the type of this name. */
export type FieldParent = { readonly root: RootGroup } | { readonly name: string };

/** Gives, for a field of an application's schema, the function that checks its arguments, if any needs that. */
export function argumentCheckers(
  providers: readonly unknown[],
): (parent: FieldParent, field: string, args: readonly SchemaField[]) => ((given: Data) => Promise<Data>) | undefined {
  const storage = metadataStorage();
  const classes = new Set(providers.flatMap((provider) => lineage(provider as AnyClass)));
  return (parent, field, args) => {
    if (args.length === 0) return undefined;
    const resolvers = resolversOf(storage, parent, field, classes);
    const all = resolvers.flatMap(({ methodArgs }) => methodArgs ?? []);
    const checks = args.flatMap(({ name, type }): [string, ArgumentDecoder][] => {
      const recorded = all.filter((argument) => argument.name === name);
      if (recorded.length > 0 && recorded.every(({ options }) => options.isDecoded)) return [];
      if (containsKind(type, new Set())) {
        // An `@ArgsType` class is recorded without a name, and its fields are the arguments.
        const parameter = recorded.length > 0 ? name : undefined;
        const isBuilt = resolvers.some((resolver) => isBuiltByPipe(resolver, parameter));
        return [[name, (value) => decodeKindsIn(value, type, isBuilt, parameter === undefined)]];
      }
      const listed = recorded.find(({ options }) => options.isArray);
      const own = listed && storage.getInputTypeMetadataByTarget(listed.typeFn());
      const check = own && own.name === namedType(type).name ? listCheck(own) : undefined;
      return check ? [[name, check]] : [];
    });
    if (checks.length === 0) return undefined;
    return async (given) => {
      const checked = { ...given };
      for (const [name, check] of checks)
        if (given[name] !== undefined && given[name] !== null) checked[name] = await check(given[name]);
      return checked;
    };
  };
}

/** The methods behind a field. Several types may have a field of one name. */
function resolversOf(
  storage: MetadataStorage,
  parent: FieldParent,
  field: string,
  classes: Set<AnyClass>,
): ResolverMetadata[] {
  const group = storage['root' in parent ? parent.root : 'fieldResolvers'];
  const named = group.filter(({ schemaName, target }) => schemaName === field && classes.has(target));
  if ('root' in parent) return named;
  const own = named.filter(({ objectTypeFn, target }) => {
    const host = objectTypeFn?.() ?? storage.metadataByTargetCollection.get(target).resolver?.typeFn?.();
    return storage.getObjectTypeMetadataByTarget(host)?.name === parent.name;
  });
  // A type may inherit its resolver.
  return own.length > 0 ? own : named;
}

/** Whether a pipe can build a parameter's DTO. For a list or a nullable DTO, TypeScript emits no class. */
function isBuiltByPipe({ target, methodName }: ResolverMetadata, name: string | undefined): boolean {
  return argumentsOf(target, methodName).some(
    // Nest records @Args() as parameter type 3, the same as @Body(). Its name may have been boxed for `KindPipe`.
    ({ source, data, type, pipes = [] }) =>
      source === 'body' &&
      data?.toString() === name &&
      (pipes.length > 0 || ![undefined, Object, Array].includes(type as never)),
  );
}

function containsKind(wrapped: SchemaType, seen: Set<SchemaType>): boolean {
  const type = namedType(wrapped);
  if (seen.has(type)) return false;
  seen.add(type);
  return (
    !!type.extensions?.readKind || Object.values(type.getFields?.() ?? {}).some((it) => containsKind(it.type, seen))
  );
}

/** An argument's variants become instances. Those inside a DTO that a pipe will build become JSON, for that pipe. */
async function decodeKindsIn(
  argument: unknown,
  argumentType: SchemaType,
  isBuilt: boolean,
  isInsideDto: boolean,
): Promise<unknown> {
  const issues: Issue[] = [];
  async function visit(value: unknown, type: SchemaType, path: Issue['path'], isInDto: boolean): Promise<unknown> {
    if (Array.isArray(value))
      return Promise.all(value.map((member, at) => visit(member, type, [...path, at], isInDto)));
    if (!isData(value) || !type.getFields) return value;
    const read = type.extensions?.readKind?.(value);
    if (!read) {
      const fields = type.getFields();
      const entries = Object.entries(value).map(async ([key, member]) => {
        const field = fields[key];
        return [key, field ? await visit(member, namedType(field.type), [...path, key], true) : member];
      });
      return Object.fromEntries(await Promise.all(entries));
    }
    const result = await read.decode();
    if (!result.ok) issues.push(...result.issues.map((issue) => ({ ...issue, path: [...path, ...issue.path] })));
    if (!result.ok || (isInDto && isBuilt)) return read.json;
    inputs.set(result.value as object, read.json);
    return result.value;
  }
  const decoded = await visit(argument, namedType(argumentType), [], isInsideDto);
  if (issues.length > 0) throw new DecodeError('DECODE_INVALID', 'The argument is not valid.', issues);
  return decoded;
}

/**
 * Checks a list of an input type that the user wrote for a kind in the external layout, with a field for each variant.
 * The resolver still gets plain objects, since it may be written for those.
 */
function listCheck({ properties = [] }: TypeMetadata): ArgumentDecoder | undefined {
  const first = nearestVariant(properties[0]?.typeFn() as AnyClass);
  const table = (first ? kindsAround(first.kind) : [])
    .map((kind) => tables.get(kind))
    .find(
      (it) =>
        it?.layout === 'external' &&
        properties.every((field) => it.byTag.get(field.schemaName)?.variant === field.typeFn()),
    );
  if (!table) return undefined;
  const decoder = decoderFor(handleOf(table), 'array');
  return async (list) => {
    const result = await decoder.validate((list as unknown[]).flat(Infinity).filter((member) => member !== null));
    if (result.ok) return list;
    throw new BadRequestException(
      clientErrorBody(new DecodeError('DECODE_INVALID', 'The argument is not valid.', result.issues)),
    );
  };
}
