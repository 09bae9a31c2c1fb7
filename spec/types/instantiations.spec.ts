import { rmSync } from 'node:fs';
import { compilers, node, scratchFolder, userOptions, writeFiles } from '../support/processes';

/** One file with a kind and 20 full `match` calls, whose arms each read a field of their own variant. */
function program(size: number): string {
  const each = (write: (index: number) => string) =>
    Array.from({ length: size }, (_, index) => write(index)).join('\n');
  const call = (number: number) =>
    `export const result${number}: number = Events.match(event, {${each((i) => `v${i}: (v) => v.field${i} + ${number},`)}});`;
  return `
    import { Kind, type Of, seal, Variant } from 'sealed-kinds';
    @Kind() abstract class Event { abstract readonly type: string; }
    ${each((i) => `@Variant(Event) class V${i} extends Event { readonly type = 'v${i}'; field${i} = 0; }`)}
    const Events = seal(Event, {${each((i) => `v${i}: V${i},`)}});
    declare const event: Of<typeof Events>;
    ${Array.from({ length: 20 }, (_, number) => call(number)).join('\n')}`;
}

// The counts are exact, so that a change to the types shows what it costs. docs/performance.md repeats them.
it.each([
  { variants: 20, pinned: 14_331, budget: 15_000 },
  { variants: 200, pinned: 110_631, budget: 150_000 },
])('makes TypeScript 5.9 do $pinned instantiations at $variants variants', async ({ variants, pinned, budget }) => {
  const folder = writeFiles(scratchFolder('instantiations'), {
    'events.ts': program(variants),
    'tsconfig.json': { compilerOptions: { ...userOptions, types: [], noEmit: true } },
  });
  const { ok, output } = await node([compilers['5.9'], '-p', folder, '--extendedDiagnostics']);
  rmSync(folder, { recursive: true });
  const count = Number(/^Instantiations:\s+(\d+)/m.exec(output)?.[1]);
  expect({ ok, count }).toEqual({ ok: true, count: pinned });
  expect(count).toBeLessThanOrEqual(budget);
});
