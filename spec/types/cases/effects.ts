import { AfterMove, Effects, Kind, MatchGroups, type Move, type Of, OnMove, seal, Variant } from 'sealed-kinds';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { TestJobs } from 'sealed-kinds/testing';
import { KindStore } from 'sealed-kinds/typeorm';
import type { EntityManager, Repository } from 'typeorm';
import { hasType } from '../has-type';

@Kind()
abstract class Plan {
  abstract readonly type: string;
}
@Kind()
@Variant(Plan, { transitions: () => ({ cancel: Ended }) })
abstract class Live extends Plan {
  cancel(): Ended {
    return new Ended();
  }
}
@Variant(Live, { transitions: () => ({ charge: Charging }) })
class Trial extends Live {
  readonly type = 'trial';
  charge(): Charging {
    return new Charging();
  }
}
@Variant(Plan, { transitions: () => ({ fail: Ended }) })
class Charging extends Plan {
  readonly type = 'charging';
  cents = 0;
  async fail(_reason: string): Promise<Ended> {
    return new Ended();
  }
}
@Variant(Plan)
class Ended extends Plan {
  readonly type = 'ended';
}
const Plans = seal(Plan, { trial: Trial, charging: Charging, ended: Ended });

@MatchGroups(Plans)
class Stage {
  static readonly open = [Trial, Charging];
  static readonly over = [Ended];
}

@Effects(Plans)
export class Billing {
  @AfterMove({ to: Charging, name: 'charge' })
  async charge(move: Move<Plan, Charging>): Promise<void> {
    hasType<number>()(move.after.cents);
    hasType<Plan | undefined>()(move.before);
    hasType<Ended | undefined>()(await move.send('fail', 'declined'));
    // @ts-expect-error Charging lacks this event
    await move.send('cancel');
    // @ts-expect-error the reason is missing
    await move.send('fail');
  }
  @OnMove({ from: Trial, to: Charging }) book(_move: Move<Plan, Charging, Trial>, _manager: EntityManager): void {}
  @OnMove({ to: Live }) inner(move: Move<Plan, Live>): unknown {
    return move.send('cancel');
  }
  @OnMove({ to: Stage.open }) group(_move: Move<Plan, Trial | Charging>): void {}
  @OnMove({ to: [Trial, Ended] }) list(_move: Move<Of<typeof Plans>, Trial | Ended>): void {}
  @OnMove({ to: Charging }) wider(_move: Move<Plan>): void {}
  @OnMove({ event: ['cancel', 'fail'] }) byEvent(_move: Move<Plan, Plan, Plan>): void {}
  @OnMove() every(_move: Move<Plan>): void {}
  @AfterMove({ to: Ended }) noParameter(): void {}
  @AfterMove({ to: Ended }) part(_move: { id: string }): void {}
}

@Effects(Plans)
export class Mistakes {
  // @ts-expect-error the annotation names another state
  @AfterMove({ to: Ended }) other(_move: Move<Plan, Charging>): void {}
  // @ts-expect-error the group has Trial too
  @AfterMove({ to: Stage.open }) narrow(_move: Move<Plan, Charging>): void {}
  // @ts-expect-error without `to`, any state may be reached
  @AfterMove({ from: Trial }) unselected(_move: Move<Plan, Charging>): void {}
  // @ts-expect-error a start comes from no state
  @OnMove({ to: Trial }) started(_move: Move<Plan, Trial, Plan>): void {}
  // @ts-expect-error the state in place of the move
  @OnMove({ to: Charging }) state(_state: Charging): void {}
  // @ts-expect-error there is no transaction after a move
  @AfterMove({ to: Ended }) late(_move: Move<Plan>, _manager: EntityManager): void {}
  // @ts-expect-error a tag in place of a class
  @OnMove({ to: 'ended' }) tag(): void {}
  // @ts-expect-error a misspelt option
  @OnMove({ to: Ended, form: Trial }) misspelt(): void {}
}

declare const rows: Repository<{ id: number; state: Plan }>;
class PlanStore extends KindStore<typeof Plans, { id: number; state: Plan }> {
  constructor(jobs: PgBossJobs | TestJobs) {
    super(Plans, rows, 'state', { jobs, effects: [new Billing()] });
  }
}
const store = new PlanStore(new PgBossJobs());
hasType<KindStore<typeof Plans, { id: number; state: Plan }>>()(store.as({ actor: 'Ada' }).within(rows.manager));
hasType<Promise<Ended>>()(store.as({ key: 'a' }).send(1, 'cancel'));
// @ts-expect-error a key is text
store.as({ key: 7 });
