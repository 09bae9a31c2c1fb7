// What the client programs share. Each is compiled beside `api.ts`, which openapi-typescript generates for it.
import createClient from 'openapi-fetch';

/** A client of the service whose address is the program's argument. It prints each exchange as one line of JSON. */
export function connect<Paths extends object>() {
  const client = createClient<Paths>({ baseUrl: process.argv[2] });
  const sent = new Map<string, string>();
  client.use({
    async onRequest({ id, request }) {
      sent.set(id, await request.clone().text());
    },
    async onResponse({ id, schemaPath: path, request, response }) {
      const { status } = response;
      const texts = { request: sent.get(id), response: await response.clone().text() };
      console.log(JSON.stringify({ method: request.method.toLowerCase(), path, status, ...texts }));
    },
  });
  return client;
}

/** The data of an answer that must have succeeded. */
export function dataOf<T>({ data, error }: { data?: T; error?: unknown }): T {
  if (data === undefined) throw new Error(`The call failed: ${JSON.stringify(error)}`);
  return data;
}

/** Compiles only where the two types are the same. So `unknown` and `any` do not pass for another. */
export function sameType<A, B>(
  _proof: (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : never,
) {}
