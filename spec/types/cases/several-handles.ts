// A handle that is picked at run time has a union of handles for its type.
import { type AnyHandle, Kind, MatchGroups, type Of, seal, type Sealed, Variant } from 'sealed-kinds';
import { Cancelled, Draft, type Order, Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';
import { Cash, Figures, type Payment, Payments } from '../payments';

declare const anything: any;
declare const text: string;

// Of different shapes.
declare const handle: typeof Orders | typeof Payments | typeof Figures;
declare const fitsAll: Order & Payment;
hasType<Record<string, any>>()(handle.toStored(anything));
hasType<Record<string, unknown>>()(handle.encode(fitsAll));
hasType<boolean>()(handle.equals(anything, anything));
hasType<number>()(handle.fold<number>(anything, { _: () => 1 }));
handle.tagOf(anything);
handle.rawTagOf(anything);
handle.stringify(anything);
handle.patch(anything, {});
handle.allowed(anything);
handle.release(anything);
handle.dispatch(anything, anything);
handle.groupOf(anything, anything);
[anything].map(handle.toStored);
(anything ? Orders.matcher({ _: () => 1 }) : Payments.matcher({ _: () => 2 }))(anything);
// @ts-expect-error no kind's value
handle.encode(5);

const handles = { order: Orders, payment: Payments };
const byName = <Name extends keyof typeof handles>(name: Name, value: any) => handles[name].toStored(value);

const tied = <S extends AnyHandle>(kind: S, value: Of<S>) => kind.toStored(value);
tied(handle, handle.decode(anything));
handle.toStored(handle.decode(anything) as never);

// Of one shape.
@Kind()
abstract class Ticket {
  abstract readonly type: string;
}
@Variant(Ticket)
class Open extends Ticket {
  readonly type = 'open';
}
const Tickets = seal(Ticket, { open: Open });
declare const either: typeof Orders | typeof Tickets;
declare const value: Order | Ticket;
hasType<boolean>()(either.can(value, text));
hasType<boolean>()(either.can(anything, 'pay'));
hasType<(Of<typeof Orders> | Open)[]>()([...either.walk(value)]);
hasType<Of<typeof Payments>[]>()([...either.walk(value, Payments)]);
either.encode(either.clone(either.decode(anything)));
// @ts-expect-error neither kind's
either.encode(new Cash());

// Of any kind.
@MatchGroups(Orders)
class Phase {
  static readonly all = [Draft, Paid, Cancelled];
}
const phaseOf = (kind: Sealed<any, any, any>, state: unknown) => kind.groupOf(Phase, state);
