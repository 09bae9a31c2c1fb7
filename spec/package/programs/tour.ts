// Every decorator of ours that both legacy and standard decorators can express. It needs no emitted metadata.
import assert from 'node:assert/strict';
import {
  Case,
  contract,
  DecodeError,
  Kind,
  Matcher,
  MatchGroups,
  moveContext,
  OneOf,
  Otherwise,
  product,
  registry,
  seal,
  SetUp,
  stay,
  Variant,
} from 'sealed-kinds';
import { inject } from 'tsyringe';

@Kind({ name: 'Shape' })
export abstract class Shape {
  abstract readonly type: string;
}
@Variant(Shape, { payload: Number })
export class Circle extends Shape {
  readonly type = 'circle';
  readonly value!: number;
}
@Variant(Shape)
export class Group extends Shape {
  readonly type = 'group';
  @OneOf(() => Shape, { as: 'array' }) readonly shapes: Shape[] = [];
}
export const Shapes = seal(Shape, { circle: Circle, group: Group });

@MatchGroups(Shapes)
export class Depth {
  static readonly leaf = [Circle];
  static readonly branch = [Group];
}

@Matcher(Shapes)
export class Namer {
  @Case(Circle) circle(circle: Circle, unit: string): string {
    return `${circle.value} ${unit}`;
  }
  @Otherwise() rest(_shape: Shape): string {
    return 'many';
  }
}

export class InkConfig {
  colour = 'black';
}
export class InkPrinter {
  warm = false;
  constructor(readonly config: InkConfig) {}
  @SetUp() async warmUp(): Promise<void> {
    this.warm = true;
  }
}
// Standard decorators cannot stand on a parameter, so the token is given by a call.
inject(InkConfig)(InkPrinter, undefined, 0);

@Kind()
export abstract class Printer {
  declare readonly [contract]?: InkPrinter;
}
@Variant(Printer, { concrete: InkPrinter, config: InkConfig, initial: true, transitions: () => ({ jam: Jammed }) })
export class Ready extends Printer {
  readonly type = 'ready';
  readonly config!: InkConfig;
  jam(): Jammed {
    return new Jammed(new Date(0));
  }
}
@Variant(Printer, { final: true, create: ({ since }) => new Jammed(since) })
export class Jammed extends Printer {
  readonly type = 'jammed';
  constructor(readonly since: Date) {
    super();
  }
}
export const Printers = seal(Printer, { ready: Ready, jammed: Jammed });

@Kind()
export abstract class Alarm {
  declare readonly [moveContext]?: { role: 'owner' | 'guest' };
}
@Variant(Alarm, {
  transitions: () => ({ snooze: stay }),
  guards: { snooze: (_ringing, context) => context?.role !== 'guest' },
  timeout: [
    { event: 'snooze', after: 1000 },
    { event: 'snooze', at: (ringing) => ringing.until },
  ],
})
export class Ringing extends Alarm {
  until?: Date;
  snooze(): this {
    return this;
  }
}
export const Alarms = seal(Alarm, { ringing: Ringing });

// Their inferred types must be nameable in declarations.
export const Jobs = product(Shapes, Printers);
export const radiusOf = Shapes.matcher({ circle: (circle) => circle.value, _: () => 0 });
export const tagOf = Shapes.total({ circle: () => 'circle' as const, group: () => 'group' as const });
export const decoded = Shapes.safeDecode({ type: 'circle', value: 1 });

async function main(): Promise<void> {
  const json = {
    type: 'group',
    shapes: [
      { type: 'circle', value: 2 },
      { type: 'group', shapes: [] },
    ],
  };
  const shape = Shapes.decode(json);
  assert.deepEqual(Shapes.encode(shape), json);
  assert.deepEqual([...Shapes.walk(shape)].map(radiusOf), [0, 2, 0]);
  assert.ok(Shapes.equals(Shapes.fromStored(Shapes.toStored(shape)), Shapes.clone(shape)));
  assert.throws(() => Shapes.decode({ type: 'circle', value: '2' }), DecodeError);
  assert.throws(() => Shapes.decode({ type: 'oval' }), { name: 'DecodeError' });
  assert.equal(Shapes.groupOf(Depth, shape), 'branch');
  assert.equal(Shapes.dispatch(new Namer(), Shapes.from(3), 'cm'), '3 cm');
  assert.equal(registry.kind(Shapes)?.name, 'Shape');

  const ready = Printers.from(Object.assign(new InkConfig(), { colour: 'red' }));
  const printer = await Printers.resolveAsync(ready);
  assert.deepEqual([printer.warm, printer.config.colour], [true, 'red']);
  const jammed = Printers.send(ready, 'jam');
  assert.deepEqual(Printers.fromStored(JSON.parse(JSON.stringify(Printers.toStored(jammed)))), jammed);
  assert.equal(
    Jobs.match([shape, jammed], { group: { jammed: () => 'stuck', _: () => 'busy' }, _: () => 'idle' }),
    'stuck',
  );
  const ringing = new Ringing();
  assert.equal(Alarms.given({ role: 'owner' }).send(ringing, 'snooze'), ringing);
  assert.deepEqual(Alarms.given({ role: 'guest' }).allowed(ringing), []);
  console.log('done');
}
void main();
