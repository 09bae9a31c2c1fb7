import { setImmediate as tick } from 'node:timers/promises';
import { SetUp } from 'sealed-kinds';
import { container as root, inject, injectable } from 'tsyringe';
import { thrownBy } from '../support/errors';
import { kindWith } from './support';

let log: string[];
let failures: number;
beforeEach(() => {
  log = [];
  failures = 0;
});

class Socket {
  @SetUp() async open() {
    await tick();
    log.push('socket open');
  }
  dispose() {
    log.push('socket closed');
  }
}

@injectable()
class Session {
  constructor(readonly socket: Socket) {}
  @SetUp() async logIn() {
    await tick();
    if (failures-- > 0) throw new Error('refused');
    log.push('logged in');
  }
  async [Symbol.asyncDispose]() {
    await tick();
    log.push('logged out');
  }
}

class File {
  dispose() {
    log.push('file closed');
  }
}

describe('resolveAsync', () => {
  it('sets up once under concurrent calls, dependencies first', async () => {
    const { resolve, resolveAsync, tenant } = kindWith(Session);
    const value = tenant();
    const sessions = await Promise.all([resolveAsync(value), resolveAsync(value), resolveAsync(value)]);
    expect(log).toEqual(['socket open', 'logged in']);
    expect(new Set([...sessions, resolve(value)]).size).toBe(1);
  });

  it('sets a singleton up once for all values', async () => {
    const { resolveAsync, tenant } = kindWith(Socket, 'singleton');
    await Promise.all([resolveAsync(tenant()), resolveAsync(tenant())]);
    expect(log).toEqual(['socket open']);
  });

  it('disposes of a failed set-up, and tries again on the next call', async () => {
    const { resolveAsync, tenant } = kindWith(Session);
    const value = tenant();
    failures = 1;
    const results = await Promise.allSettled([resolveAsync(value), resolveAsync(value)]);
    expect(results).toMatchObject([{ reason: { message: 'refused' } }, { reason: { message: 'refused' } }]);
    expect(log.splice(0)).toEqual(['socket open', 'logged out', 'socket closed']);
    await resolveAsync(value);
    expect(log).toEqual(['socket open', 'logged in']);
  });

  it('is what resolve says to use, before and during the set-up', async () => {
    const { resolve, resolveAsync, tenant } = kindWith(Session);
    const value = tenant();
    const refusal = { code: 'RESOLVE_NEEDS_ASYNC', message: expect.stringContaining('Use resolveAsync()') };
    expect(thrownBy(() => resolve(value))).toMatchObject(refusal);
    const pending = resolveAsync(value);
    expect(thrownBy(() => resolve(value))).toMatchObject(refusal);
    await pending;
    expect(thrownBy(() => resolve(tenant()))).toMatchObject(refusal);
  });

  it('does not hold up resolve for a concrete with nothing to set up', async () => {
    const { resolve, resolveAsync, tenant } = kindWith(File);
    const value = tenant();
    const pending = resolveAsync(value);
    expect(resolve(value)).toBe(await pending);
  });
});

describe('release', () => {
  it('disposes exactly once, the concrete before its own dependencies', async () => {
    const { Providers, resolveAsync, tenant } = kindWith(Session);
    const value = tenant();
    const first = await resolveAsync(value);
    await Promise.all([Providers.release(value), Providers.release(value)]);
    await Providers.release(value);
    expect(log.slice(2)).toEqual(['logged out', 'socket closed']);
    expect(await resolveAsync(value)).not.toBe(first);
  });

  it('leaves shared dependencies, other values and other containers alone', async () => {
    @injectable()
    class Reader {
      constructor(_file: File, @inject('given') _given: File, @inject('made') _made: File) {}
    }
    const container = root.createChildContainer().registerSingleton(File).registerInstance('given', new File());
    container.register('made', { useFactory: () => new File() });
    const readers = kindWith(Reader);
    const reader = readers.tenant();
    readers.resolve(reader, container);
    await readers.Providers.release(reader, container);

    const { Providers, resolve, tenant } = kindWith(File);
    const value = tenant();
    resolve(value);
    await Providers.release(tenant());
    await Providers.release(value, container);
    expect(log).toEqual([]);
  });

  it('disposes of every transient concrete of the value, and of no singleton', async () => {
    for (const [scope, disposed] of [
      ['transient', 2],
      ['singleton', 0],
    ] as const) {
      const { Providers, resolve, tenant } = kindWith(File, scope);
      const value = tenant();
      resolve(value);
      resolve(value);
      await Providers.release(value);
      expect(log.splice(0)).toHaveLength(disposed);
    }
  });

  it.each([0, 1])('waits for a set-up that is under way (%d failures)', async (count) => {
    const { Providers, resolveAsync, tenant } = kindWith(Session);
    const value = tenant();
    failures = count;
    await Promise.allSettled([resolveAsync(value), Providers.release(value)]);
    expect(log.filter((line) => line !== 'logged in')).toEqual(['socket open', 'logged out', 'socket closed']);
  });

  it('goes on after a disposer fails, and then throws its error', async () => {
    @injectable()
    class Stuck {
      constructor(_file: File) {}
      dispose() {
        throw new Error('stuck');
      }
    }
    const { Providers, resolve, tenant } = kindWith(Stuck);
    const value = tenant();
    resolve(value);
    await expect(Providers.release(value)).rejects.toThrow('stuck');
    expect(log).toEqual(['file closed']);
  });

  it('is not repeated when the container is disposed of', async () => {
    const container = root.createChildContainer().register(File, File);
    const { Providers, resolve, tenant } = kindWith(File);
    const value = tenant();
    resolve(value, container);
    await Providers.release(value, container);
    await container.dispose();
    expect(log).toEqual(['file closed']);
  });
});

it("a constructor's error comes through as it is, and what was built before is disposed of", async () => {
  const error = new RangeError('bad');
  @injectable()
  class Broken {
    constructor(_file: File) {
      throw error;
    }
  }
  const { resolve, tenant } = kindWith(Broken);
  expect(thrownBy(() => resolve(tenant()))).toBe(error);
  await tick();
  expect(log).toEqual(['file closed']);
});
