import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { compilers, node, scratchFolder, userOptions, writeFiles } from './support/processes';

// Three cycles, each with its cure: states that lead to each other (the thunk), a variant and its concrete (`lazy`,
// `@InjectVariant()`), and two kinds that hold each other (`@OneOf`, `Ref`).
const files = {
  door: `import { contract, Kind } from 'sealed-kinds';
    @Kind() export abstract class Door { declare readonly [contract]?: { describe(): string } }`,
  open: `import { Variant } from 'sealed-kinds';
    import { Door } from './door.js';
    import { Shut } from './shut.js';
    @Variant(Door, { initial: true, transitions: () => ({ shut: Shut }) })
    export class Open extends Door { readonly type = 'open'; shut(): Shut { return new Shut(); } }`,
  shut: `import { lazy, OneOf, type Ref, Variant } from 'sealed-kinds';
    import { Door } from './door.js';
    import { Lock } from './lock.js';
    import { Open } from './open.js';
    import { Room } from './room.js';
    @Variant(Door, { concrete: lazy(() => Lock), transitions: () => ({ open: Open }) })
    export class Shut extends Door {
      readonly type = 'shut';
      @OneOf(() => Room, { optional: true }) behind?: Ref<Room>;
      open(): Open { return new Open(); }
    }`,
  lock: `import { InjectVariant, type Ref } from 'sealed-kinds';
    import { injectable } from 'tsyringe';
    import { Shut } from './shut.js';
    @injectable() export class Lock {
      constructor(@InjectVariant() readonly door: Ref<Shut>) {}
      describe(): string { return this.door instanceof Shut ? 'locked' : 'broken'; }
    }`,
  doors: `import { seal } from 'sealed-kinds';
    import { Door } from './door.js';
    import { Open } from './open.js';
    import { Shut } from './shut.js';
    export const Doors = seal(Door, { open: Open, shut: Shut });`,
  room: `import { Kind } from 'sealed-kinds';
    @Kind() export abstract class Room {}`,
  hall: `import { OneOf, type Ref, Variant } from 'sealed-kinds';
    import type { Door } from './door.js';
    import { Doors } from './doors.js';
    import { Room } from './room.js';
    @Variant(Room) export class Hall extends Room { @OneOf(() => Doors) exit!: Ref<Door>; }`,
  rooms: `import { seal } from 'sealed-kinds';
    import { Hall } from './hall.js';
    import { Room } from './room.js';
    export const Rooms = seal(Room, { hall: Hall });`,
};

const main = `import { Doors } from './doors.js';
  import './rooms.js';
  const door = Doors.decode({ type: 'shut', behind: { type: 'hall', exit: { type: 'open' } } });
  console.log(Doors.resolve(door).describe(), Doors.send(door, 'open').type, [...Doors.walk(door)].length);`;

// The mistakes: a variant that imports its own handle, and a kind whose seal is never loaded.
const mistakes = {
  'a/kind.ts': `import { Kind } from 'sealed-kinds'; @Kind() export abstract class Pet {}`,
  'a/cat.ts': `import { Variant } from 'sealed-kinds'; import { Pet } from './kind.js'; import { Pets } from './pets.js';
    @Variant(Pet) export class Cat extends Pet { tag(): string { return Pets.tagOf(this); } }`,
  'a/pets.ts': `import { seal } from 'sealed-kinds'; import { Cat } from './cat.js'; import { Pet } from './kind.js';
    export const Pets = seal(Pet, { cat: Cat });`,
  'unsealed.ts': `import { Doors } from './doors.js'; Doors.decode({ type: 'shut', behind: { type: 'hall' } });`,
};

const folder = scratchFolder('files');
afterAll(() => rmSync(folder, { recursive: true }));

describe.each([
  ['CommonJS', 'ts', 'js'],
  ['ES modules', 'mts', 'mjs'],
])('one class a file, as %s', (_name, source, output) => {
  const project = join(folder, source);
  const start = (name: string) => node([join(project, `${name}.${output}`)]);

  beforeAll(async () => {
    const all = Object.entries(files).flatMap(([name, text]) => [
      [`${name}.ts`, text],
      [`${name}-first.ts`, `import './${name}.js';\n${main}`],
    ]);
    const renamed = [...all, ...Object.entries(mistakes)].map(([name, text]) => [
      name!.replace(/ts$/, source),
      text!.replaceAll(".js'", `.${output}'`),
    ]);
    writeFiles(project, {
      ...Object.fromEntries(renamed),
      'tsconfig.json': { compilerOptions: { ...userOptions, rootDir: '.' } },
    });
    expect(await node([compilers['6.0'], '-p', project])).toEqual({ ok: true, output: '' });
  });

  it.each(Object.keys(files))('works when %s is loaded first', async (name) => {
    expect(await start(`${name}-first`)).toEqual({ ok: true, output: 'locked open 2\n' });
  });

  it('names the class of a cycle through the file with seal', async () => {
    // An ES module throws while the arguments of seal are read, before any code of ours runs.
    const words =
      output === 'js' ? /IMPORT_CYCLE.*\n.*"cat" is undefined/ : /Cannot access 'Cat' before initialization/;
    expect(await start('a/cat')).toEqual({ ok: false, output: expect.stringMatching(words) });
  });

  it('explains a nested kind whose seal was never loaded', async () => {
    expect(await start('unsealed')).toEqual({
      ok: false,
      output: expect.stringMatching(/KIND_NOT_SEALED.*Shut\.behind.*Room/),
    });
  });
});
