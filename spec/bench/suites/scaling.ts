// The cost of one unit of work at ten times the usual size, over that at the usual size. Linear work gives about 1.
import 'reflect-metadata';
import { Expose, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { report } from '../measure';

const ROUNDS = 21;
const ROUND_NANOSECONDS = 20e6;
const WARM_UP_ROUNDS = 10;

/** @param prepare - Gives a call that does as many units of work as it is told. */
function scale(work: string, unit: string, usual: number, prepare: (size: number) => () => unknown): void {
  const timers = [10 * usual, usual].map((size) => {
    const run = prepare(size);
    return (): number => {
      const start = process.hrtime.bigint();
      for (let calls = 1; ; calls++) {
        run();
        const spent = Number(process.hrtime.bigint() - start);
        if (spent >= ROUND_NANOSECONDS) return spent / (calls * size);
      }
    };
  });
  const pairs = Array.from({ length: WARM_UP_ROUNDS + ROUNDS }, () => timers.map((time) => time()));
  report(`${work}, ${10 * usual} / ${usual} ${unit}`, pairs.slice(WARM_UP_ROUNDS), 'ns', 2);
}

function nested(depth: number, end: object, around: (inner: object) => object): object {
  let value = end;
  for (let level = 1; level < depth; level++) value = around(value);
  return value;
}

const ROLES = Array.from({ length: 12 }, (_, at) => `role${at}`);

for (const [which, named] of [
  ['one role', ROLES.slice(0, 1)],
  ['every role', ROLES],
] as const) {
  class Invoice {
    @IsString({ always: true }) customer!: string;
  }
  for (const role of named) {
    IsInt({ groups: [role] })(Invoice.prototype, role);
    Expose({ groups: [role] })(Invoice.prototype, role);
  }
  const Invoices = codec(Invoice);
  const input = { customer: 'c', ...Object.fromEntries(named.map((role) => [role, 1])) };
  const invoice = Object.assign(new Invoice(), input);
  const forUsers = (call: (groups: string[]) => unknown) => (users: number) => {
    // An odd factor gives each user other roles, and about half of them at either size.
    const lists = Array.from({ length: users }, (_, user) =>
      ROLES.filter((__, bit) => ((user + 1) * 1367) & (1 << bit)),
    );
    return () => lists.forEach(call);
  };
  scale(
    `decode, a class that names ${which}`,
    'lists',
    200,
    forUsers((groups) => Invoices.decode(input, { groups })),
  );
  scale(
    `encode, a class that names ${which}`,
    'lists',
    200,
    forUsers((groups) => Invoices.encode(invoice, { groups })),
  );
}

@Kind({ layout: 'untagged' })
abstract class Step {}
@Variant(Step)
class ByIndex extends Step {
  @OneOf(() => Step) next!: Step;
  @IsInt() at!: number;
}
@Variant(Step)
class ByName extends Step {
  @OneOf(() => Step) next!: Step;
  @IsString() at!: string;
}
@Variant(Step)
class End extends Step {
  @IsInt() end!: number;
}
const Steps = seal(Step, { index: ByIndex, name: ByName, end: End });

scale('untagged input that is wrong at every level', 'levels', 40, (depth) => {
  const input = nested(depth, { end: 'x' }, (next) => ({ at: true, next }));
  return () => Steps.safeDecode(input);
});

@Kind({ upgrades: [(row) => ({ ...row, votes: row.likes, likes: undefined })] })
abstract class Thread {}
@Variant(Thread)
class Post extends Thread {
  @Holds(() => Number, { as: 'array' }) votes!: number[];
  @OneOf(() => Thread, { as: 'array' }) replies!: Thread[];
}
const Threads = seal(Thread, { post: Post });

scale('fromStored with an upgrade step', 'levels', 24, (depth) => {
  const post = (...replies: object[]) => ({ type: 'post', likes: [1, 2, 3, 4, 5], replies });
  const stored = nested(depth, post(), post);
  return () => Threads.fromStored(stored);
});

@Kind()
abstract class Chain {}
@Variant(Chain)
class Link extends Chain {
  @IsInt() size!: number;
  @IsOptional() @ValidateNested() @Type((help) => (help?.object.size ? Link : Object)) next?: object;
}
const Chains = seal(Chain, { link: Link });
const links = (depth: number) => nested(depth, { type: 'link', size: 1 }, (next) => ({ type: 'link', size: 1, next }));

scale('decode with a computed @Type', 'levels', 24, (depth) => {
  const input = links(depth);
  return () => Chains.decode(input);
});
scale('fromStored with a computed @Type', 'levels', 24, (depth) => {
  const stored = links(depth);
  return () => Chains.fromStored(stored);
});

@Kind()
abstract class Team {}
@Variant(Team)
class Squad extends Team {
  members = new Set<object>();
}
const Teams = seal(Team, { squad: Squad });

scale('equals on a set whose members point back', 'members', 100, (size) => {
  const ids = Array.from({ length: size }, (_, id) => id);
  const [a, b] = [ids, ids.map((id) => (id * 37) % size)].map((order) => {
    const squad = new Squad();
    for (const id of order) squad.members.add({ squad, badge: { squad, id } });
    return squad;
  });
  return () => Teams.equals(a!, b!);
});
