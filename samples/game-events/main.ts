// One kind split two ways: by source for the wording, and by priority for the handling.
import { Case, Matcher, Otherwise } from 'sealed-kinds';
import { type Attacked, type Disconnected, type GameEvent, GameEvents, Priority, Source } from './events.js';

@Matcher(GameEvents)
class Scheduler {
  @Case(...Priority.urgent)
  interrupt(_event: Attacked | Disconnected, tick: number): number {
    return tick;
  }

  @Otherwise()
  defer(_event: GameEvent, tick: number): number {
    return tick + 10;
  }
}

function narrate(event: GameEvent): string {
  return GameEvents.matchGroup(Source, event, {
    network: ({ type }) => type,
    player: (action) =>
      GameEvents.matchFirst(action)
        .when('attacked', { damage: 0 }, () => 'missed')
        .when('attacked', ({ damage }) => `hit for ${damage}`)
        .when('moved', ({ steps }) => `moved ${steps}`)
        .exhaustive(),
  });
}

const scheduler = new Scheduler();
const log = [
  { type: 'joined', player: 'red' },
  { type: 'moved', player: 'red', steps: 3 },
  { type: 'attacked', player: 'blue', damage: 0 },
  { type: 'attacked', player: 'red', damage: 12 },
  { type: 'disconnected', player: 'blue' },
];

for (const [tick, entry] of log.entries()) {
  const event = GameEvents.decode(entry);
  const due = GameEvents.dispatch(scheduler, event, tick);
  console.log(`${event.player} ${narrate(event)}: ${GameEvents.groupOf(Priority, event)}, due at ${due}`);
}
