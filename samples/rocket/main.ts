// Type state: the compiler knows a rocket's stage, and a stage that has been left cannot be used again.
import { Kind, make, type Of, seal, TransitionError, Variant } from 'sealed-kinds';

@Kind({ consumeOnSend: true })
abstract class Stage {
  abstract readonly type: string;
}

@Variant(Stage, { initial: true, transitions: () => ({ launch: Launched }) })
class Grounded extends Stage {
  readonly type = 'grounded';
  launch(): Launched {
    return make(Launched, { kilometres: 0 });
  }
}

@Variant(Stage, { transitions: () => ({ climb: Launched, land: Landed }) })
class Launched extends Stage {
  readonly type = 'launched';
  readonly kilometres!: number;
  climb(kilometres: number): Launched {
    return make(Launched, { kilometres: this.kilometres + kilometres });
  }
  land(): Landed {
    return new Landed();
  }
}

@Variant(Stage, { final: true })
class Landed extends Stage {
  readonly type = 'landed';
}

const Stages = seal(Stage, { grounded: Grounded, launched: Launched, landed: Landed });

/** Written without a stage, `Rocket` is a grounded one. */
class Rocket<S extends Of<typeof Stages> = Grounded> {
  private constructor(readonly stage: S) {}

  static assemble(): Rocket {
    return new Rocket(new Grounded());
  }
  launch(this: Rocket<Grounded>): Rocket<Launched> {
    return new Rocket(Stages.send(this.stage, 'launch'));
  }
  climb(this: Rocket<Launched>, kilometres: number): Rocket<Launched> {
    return new Rocket(Stages.send(this.stage, 'climb', kilometres));
  }
  land(this: Rocket<Launched>): Rocket<Landed> {
    return new Rocket(Stages.send(this.stage, 'land'));
  }
}

const onThePad = Rocket.assemble();
const flying = onThePad.launch().climb(80).climb(20);
console.log(`${flying.stage.type} at ${flying.stage.kilometres} km`);
console.log(flying.land().stage.type);

// `flying.launch()` does not compile. This does, since TypeScript has no moves, and is refused when it runs.
try {
  onThePad.launch();
} catch (error) {
  if (!(error instanceof TransitionError)) throw error;
  console.log(`a second launch: ${error.code}`);
}

console.log(Stages.toMermaid());
