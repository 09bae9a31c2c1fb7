import { ApolloDriver } from '@nestjs/apollo';
import type { Provider } from '@nestjs/common';
import { GraphQLModule, GraphQLSchemaHost } from '@nestjs/graphql';
import { printType } from 'graphql';
import { KindModule } from 'sealed-kinds/nest';
import { start } from '../nest/support';

/** Starts an Apollo application with these resolvers. */
export async function serve(providers: Provider[], imports = [KindModule.forRoot()]) {
  const graphql = GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true });
  const { app, http } = await start({ imports: [...imports, graphql], providers }, undefined, 'express');
  const { schema } = app.get(GraphQLSchemaHost);
  return {
    schema,
    /** A type's definition, on one line. */
    sdl: (name: string) => printType(schema.getType(name)!).replace(/\s+/g, ' '),
    ask: async (query: string, variables?: object) => (await http.post('/graphql').send({ query, variables })).body,
  };
}
