import { HttpAdapterHost, type ModulesContainer } from '@nestjs/core';
import { providersOf } from '../handlers.js';
import { argumentCheckers, type FieldParent } from './arguments.js';
import type { ExecutableSchema, SchemaType } from './graphql-js.js';
import { patchResolvers } from './resolvers.js';
import { patchType } from './types.js';

// Nest runs neither interceptors nor filters around a field resolver, so a GraphQL application is patched in its schema.

/** Makes each schema of an application check its arguments, and keep hidden fields out of its scalars and errors. */
export function patchGraphqlSchemas(modules: ModulesContainer): void {
  const providers = providersOf(modules);
  const built = providers.flatMap(
    ({ name, instance }) => (name === 'GraphQLSchemaHost' && schemaOfHost(instance)) || [],
  );
  if (built.length === 0) return;
  const served = providers.flatMap(({ instance }) => (instance instanceof HttpAdapterHost && servedBy(instance)) || []);
  const checkerOf = argumentCheckers(providers.map(({ metatype }) => metatype));
  for (const schema of [...built, ...served]) {
    for (const [name, type] of Object.entries(schema.getTypeMap())) {
      if (name.startsWith('__')) continue;
      patchType(type);
      for (const field of Object.values(type.getFields?.() ?? {}))
        patchResolvers(field, checkerOf(parentOf(name, type, schema), field.name, field.args ?? []));
    }
  }
}

function schemaOfHost(host: unknown): ExecutableSchema | undefined {
  try {
    return (host as { schema: ExecutableSchema }).schema;
  } catch {
    // A federation gateway has no schema of its own, and its host throws.
    return undefined;
  }
}

/** A plugin of Mercurius may have put a copy in the place of the schema that Nest built. */
function servedBy({ httpAdapter }: HttpAdapterHost): ExecutableSchema | undefined {
  return httpAdapter?.getInstance<{ graphql?: { schema?: ExecutableSchema } } | undefined>()?.graphql?.schema;
}

function parentOf(name: string, type: SchemaType, schema: ExecutableSchema): FieldParent {
  if (type === schema.getQueryType()) return { root: 'queries' };
  if (type === schema.getMutationType()) return { root: 'mutations' };
  return type === schema.getSubscriptionType() ? { root: 'subscriptions' } : { name };
}
