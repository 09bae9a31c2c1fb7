import { Case, Matcher, Otherwise } from 'sealed-kinds';
import { container, injectable } from 'tsyringe';
import { expectFault } from '../support/errors';
import { Cancelled, Draft, type Order, Orders, Paid } from '../support/orders';
import { Exchanges, Paper } from '../support/trading';

const values = [new Draft(), new Paid(5), new Cancelled('late')];
const dispatchAll = (matcher: any, ...args: unknown[]) =>
  values.map((value) => (Orders.dispatch as any)(matcher, value, ...args));
const open = [Draft, Paid];

class Greeting {
  word = 'dear';
}

@injectable()
@Matcher(Orders)
class Mailer {
  constructor(readonly greeting: Greeting) {}
  @Case(...open) remind(order: Draft | Paid, name: string) {
    return `${this.greeting.word} ${name}: ${order.type}`;
  }
  @Otherwise() rest(_order: Order) {
    return 'nothing';
  }
}

it('calls the method of an injected instance, with the further arguments', () => {
  expect(dispatchAll(container.resolve(Mailer), 'Ada')).toEqual(['dear Ada: draft', 'dear Ada: paid', 'nothing']);
});

it('inherits handlers, and calls an override that has no decorator', () => {
  class Quiet extends Mailer {
    override remind() {
      return 'quiet';
    }
  }
  expect(dispatchAll(new Quiet(new Greeting()))).toEqual(['quiet', 'quiet', 'nothing']);
});

it('lets a subclass add a case and redeclare one, leaving its parent as it was', () => {
  @Matcher(Orders)
  class Special extends Mailer {
    @Case(Draft) override remind() {
      return 'draft only';
    }
    @Case(Cancelled) regret() {
      return 'sorry';
    }
  }
  expect(dispatchAll(new Special(new Greeting()))).toEqual(['draft only', 'nothing', 'sorry']);
  expect(dispatchAll(new Mailer(new Greeting()), 'Ada')[2]).toBe('nothing');
});

it('takes handlers from a base class that is no matcher, and stacked decorators', () => {
  class Base {
    @Case(Draft) @Case(Paid) open() {
      return 'open';
    }
  }
  @Matcher(Orders)
  class Whole extends Base {
    @Case(Cancelled) closed() {
      return 'closed';
    }
  }
  expect(dispatchAll(new Whole())).toEqual(['open', 'open', 'closed']);
});

it('calls a method as other decorators wrapped it, in either order, and as a spy replaced it', () => {
  const shout = (_target: object, _key: string, { value }: PropertyDescriptor): PropertyDescriptor => ({
    value: (...args: unknown[]) => value(...args).toUpperCase(),
  });
  @Matcher(Orders)
  class Loud {
    @shout @Case(Draft) draft() {
      return 'a';
    }
    @Case(Paid) @shout paid() {
      return 'b';
    }
    @Otherwise() rest() {
      return 'c';
    }
  }
  const loud = new Loud();
  expect(dispatchAll(loud)).toEqual(['A', 'B', 'c']);
  jest.spyOn(loud, 'rest').mockReturnValue('spied');
  expect(dispatchAll(loud)[2]).toBe('spied');
});

describe('at definition', () => {
  it('refuses a variant with no handler', () => {
    class Half {
      @Case(Draft, Paid) open() {}
    }
    expectFault(() => Matcher(Orders)(Half), 'SPLIT_UNCOVERED', 'Half does not handle', 'Cancelled has no handler');
  });

  it('refuses a variant with two, inherited or not', () => {
    class Twice extends Mailer {
      @Case(Paid) thank() {}
    }
    expectFault(() => Matcher(Orders)(Twice), 'SPLIT_OVERLAP', 'Paid', 'remind()', 'thank()');
  });

  it('refuses two @Otherwise methods', () => {
    class Twice extends Mailer {
      @Otherwise() other() {}
    }
    expectFault(() => Matcher(Orders)(Twice), 'SPLIT_OVERLAP', 'rest() and other() each have @Otherwise()');
  });

  it('refuses a foreign variant and an empty case', () => {
    class Odd extends Mailer {
      @Case(Paper) paper() {}
      @Case() none() {}
    }
    expectFault(() => Matcher(Orders)(Odd), 'SPLIT_FOREIGN', 'Paper', 'No variant is named by the @Case on none()');
  });

  it('refuses a static handler, and @Otherwise without parentheses', () => {
    expectFault(() => (Case(Paid) as any)(Mailer, 'create'), 'DECORATOR_MISPLACED', 'create', 'static');
    expectFault(() => (Otherwise as any)(Mailer.prototype, 'rest'), 'DECORATOR_MISPLACED', '@Otherwise()');
  });
});

it.each([
  [new Greeting(), 'Add @Matcher'],
  [undefined, 'given undefined'],
  [Mailer, 'Pass an instance of Mailer'],
])('refuses to dispatch to %p', (matcher, words) => {
  expectFault(() => dispatchAll(matcher), 'MATCHER_UNDECLARED', words);
});

it('refuses a matcher of another kind, and a value that is no variant', () => {
  const mailer = new Mailer(new Greeting());
  expectFault(() => (Exchanges.dispatch as any)(mailer, new Paper()), 'MATCHER_UNDECLARED', 'That class handles Order');
  expectFault(() => Orders.dispatch(mailer, { type: 'paid' }, ''), 'VALUE_PLAIN_OBJECT', 'dispatch');
});

it('lets one method have both @Case and @Otherwise, and checks the former', () => {
  @Matcher(Orders)
  class Both {
    @Case(Paid) @Otherwise() any() {
      return 'any';
    }
  }
  expect(dispatchAll(new Both())).toEqual(['any', 'any', 'any']);
  class Clash extends Both {
    @Case(Paid) paid() {}
  }
  expectFault(() => Matcher(Orders)(Clash), 'SPLIT_OVERLAP', 'any()', 'paid()');
});
