import { ApolloDriver } from '@nestjs/apollo';
import type { Provider } from '@nestjs/common';
import { GraphQLModule, GraphQLSchemaHost } from '@nestjs/graphql';
import { printType } from 'graphql';
import { KindModule } from 'sealed-kinds/nest';
import { nestMajor, start } from '../nest/support';

/** Whether this run's peers have `@oneOf` inputs. */
export const hasInputs = nestMajor > 10;

/** A test that needs them. */
export const itWithInputs = hasInputs ? it : it.skip;

/** Tests whose classes need them. Jest would run the body of a skipped `describe`. */
export function describeWithInputs(name: string, body: () => void): void {
  if (hasInputs) describe(name, body);
  else it.skip(name, body);
}

/** Starts an application with these resolvers, code-first and on Apollo unless the options say otherwise. */
export async function serve(providers: Provider[], imports = [KindModule.forRoot()], options: object = {}) {
  const graphql = GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true, ...options });
  const platform = 'driver' in options ? 'fastify' : 'express';
  const { app, http } = await start({ imports: [...imports, graphql], providers }, undefined, platform);
  const { schema } = app.get(GraphQLSchemaHost);
  return {
    schema,
    /** A type's definition, on one line. */
    sdl: (name: string) => printType(schema.getType(name)!).replace(/\s+/g, ' '),
    ask: async (query: string, variables?: object) => (await http.post('/graphql').send({ query, variables })).body,
  };
}
