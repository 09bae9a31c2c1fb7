import { Case, Kind, Matcher, type Of, Otherwise, seal, Variant } from 'sealed-kinds';
import { Cancelled, Draft, type Order, Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';

declare const order: Of<typeof Orders>;

@Matcher(Orders)
class Mailer {
  @Case(Paid) thank(paid: Paid, _to: string) {
    return paid.cents;
  }
  @Otherwise() ignore(_rest: Draft | Cancelled): null {
    return null;
  }
  onModuleInit(): void {}
  format(text: string): string {
    return text;
  }
}
hasType<number | null>()(Orders.dispatch(new Mailer(), order, 'a@example.com'));
// @ts-expect-error one handler needs an address
Orders.dispatch(new Mailer(), order);
// @ts-expect-error the address is text
Orders.dispatch(new Mailer(), order, 5);
// @ts-expect-error no handler takes two
Orders.dispatch(new Mailer(), order, 'a@example.com', 'b@example.com');

@Matcher(Orders)
class Terse {
  @Case(Paid) async paid(_paid: Paid) {
    return 1;
  }
  @Otherwise() rest() {
    return 'rest';
  }
}
hasType<Promise<number> | string>()(Orders.dispatch(new Terse(), order));

@Matcher(Orders)
class Demanding {
  @Case(Paid) paid(_paid: Paid, _context: { user: string }) {}
  @Otherwise() rest(_rest: Order, _context: { tenant: string }) {}
}
Orders.dispatch(new Demanding(), order, { user: '', tenant: '' });
// @ts-expect-error the context must suit both handlers
Orders.dispatch(new Demanding(), order, { user: '' });

// @ts-expect-error not a matcher
Orders.dispatch({}, order);
// @ts-expect-error not a matcher either
Orders.dispatch(new Date(), order);
// @ts-expect-error the class in place of an instance
Orders.dispatch(Mailer, order, '');

class Partial {
  @Case(Paid) paid(_paid: Paid) {}
  // @ts-expect-error the method does not take a `Cancelled`
  @Case(Draft, Cancelled) rest(_draft: Draft) {}
}
// @ts-expect-error nothing takes a `Cancelled`
Orders.dispatch(new Partial(), order);

@Kind()
abstract class Light {}
@Variant(Light)
class Red extends Light {}
const Lights = seal(Light, { red: Red });
@Matcher(Lights)
class Driver {
  @Case(Red) stop(_red: Red) {
    return true;
  }
  honk(_times: number) {
    return 'beep';
  }
}
hasType<boolean>()(Lights.dispatch(new Driver(), new Red()));
// @ts-expect-error a matcher of another kind
Orders.dispatch(new Driver(), order);
