import { IsInt, IsString, Min } from 'class-validator';
import { Kind, MatchGroups, seal, Variant } from 'sealed-kinds';

@Kind()
export abstract class GameEvent {
  abstract readonly type: string;
  @IsString() readonly player!: string;
}

@Variant(GameEvent)
export class Moved extends GameEvent {
  readonly type = 'moved';
  @IsInt() readonly steps!: number;
}

@Variant(GameEvent)
export class Attacked extends GameEvent {
  readonly type = 'attacked';
  @IsInt() @Min(0) readonly damage!: number;
}

@Variant(GameEvent)
export class Joined extends GameEvent {
  readonly type = 'joined';
}

@Variant(GameEvent)
export class Disconnected extends GameEvent {
  readonly type = 'disconnected';
}

export const GameEvents = seal(GameEvent, {
  moved: Moved,
  attacked: Attacked,
  joined: Joined,
  disconnected: Disconnected,
});

@MatchGroups(GameEvents)
export class Priority {
  static readonly urgent = [Attacked, Disconnected];
  static readonly routine = [Moved, Joined];
}

@MatchGroups(GameEvents)
export class Source {
  static readonly player = [Moved, Attacked];
  static readonly network = [Joined, Disconnected];
}
