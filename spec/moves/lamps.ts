import { Kind, seal, Variant } from 'sealed-kinds';

/** How often a step has run. */
export const steps = { count: 0 };

/** A machine without timeouts. Version 1 renamed `level`, and version 2 split `on`. */
@Kind({
  upgrades: [
    (row) => {
      steps.count += 1;
      return row.type === 'on' ? { ...row, level: undefined, watts: row.level } : row;
    },
    { retags: ['on'], run: (row) => (row.watts === 0 ? { type: 'off' } : row) },
  ],
})
export abstract class Lamp {
  abstract readonly type: string;
}

@Variant(Lamp, { transitions: () => ({ switchOn: On }) })
export class Off extends Lamp {
  readonly type = 'off';
  switchOn(watts = 40): On {
    return Object.assign(new On(), { watts });
  }
}

@Variant(Lamp, { transitions: () => ({ switchOff: Off, brighten: On }) })
export class On extends Lamp {
  readonly type = 'on';
  watts = 40;
  switchOff(): Off {
    return new Off();
  }
  async brighten(meanwhile?: () => unknown): Promise<On> {
    await meanwhile?.();
    return Object.assign(new On(), { watts: this.watts + 1 });
  }
}

export const Lamps = seal(Lamp, { off: Off, on: On });
