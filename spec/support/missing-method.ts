/** The message of the `PEER_UNSUPPORTED` that some work throws while an object lacks a method. */
export async function refusalWithout(owner: any, key: string, work: () => unknown): Promise<string> {
  const method = owner[key];
  owner[key] = undefined;
  try {
    await work();
  } catch (error) {
    expect(error).toMatchObject({ code: 'PEER_UNSUPPORTED' });
    return (error as Error).message;
  } finally {
    owner[key] = method;
  }
  throw new Error(`Nothing was thrown without ${key}.`);
}
