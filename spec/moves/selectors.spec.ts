import 'reflect-metadata';
import { Test } from '@nestjs/testing';
import { AfterMove, Effects, Kind, OnMove, seal, stay, Variant } from 'sealed-kinds';
import { KindModule } from 'sealed-kinds/nest';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';

@Kind()
abstract class Payment {}

@Variant(Payment, { transitions: () => ({ retry: Charging, pay: Paid }) })
class Charging extends Payment {
  retry(): Charging {
    return this;
  }
  pay(): Paid {
    return new Paid();
  }
}

@Variant(Payment, { transitions: () => ({ note: stay }) })
class Paid extends Payment {
  note(): Paid {
    return this;
  }
}

const Payments = seal(Payment, { charging: Charging, paid: Paid });

function billing(selector: any, decorator: any = AfterMove): object {
  @Effects(Payments)
  class Billing {
    @decorator(selector) charge() {}
  }
  return new Billing();
}

function warningsOf(effect: object): unknown[] {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  new SqlStore(Payments, fromPg({ query: jest.fn() }), { table: 'payments', column: 'state', effects: [effect] });
  const messages = warn.mock.calls.map(([message]) => message);
  warn.mockRestore();
  return messages;
}

it.each([AfterMove, OnMove])(
  "warns, with the cure, where `to` alone selects a state's move to itself (%#)",
  (decorator) => {
    expect(warningsOf(billing({ to: Charging }, decorator))).toEqual([
      expect.stringMatching(/Billing\.charge\(\) also runs each time "retry" moves Charging to itself.*`retry: stay`/),
    ]);
  },
);

it.each([{}, { to: Paid }, { to: Charging, event: 'retry' }, { from: Charging, to: Charging }])(
  'does not warn of a selector that says what it means (%#)',
  (selector) => expect(warningsOf(billing(selector))).toEqual([]),
);

it('warns as a Nest application starts, of a handler that is a provider', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const store = new SqlStore(Payments, fromPg({ query: jest.fn() }), { table: 'payments', column: 'state' });
  const providers: any[] = [billing({ to: Charging }, OnMove).constructor, { provide: SqlStore, useValue: store }];
  const app = await Test.createTestingModule({ imports: [KindModule.forEffects()], providers }).compile();
  await app.init();
  await app.close();
  const calls = [...warn.mock.calls];
  warn.mockRestore();
  expect(calls).toEqual([
    [expect.stringContaining('`retry: stay`'), expect.objectContaining({ code: 'EFFECT_REPEATS' })],
  ]);
});

it('refuses a selector that only a stay would fit, unless it names the event', () => {
  expect(() => billing({ from: Paid })).toThrow('To select a stay, name its `event` too.');
  expect(() => billing({ from: Paid, event: 'note' })).not.toThrow();
});

it('takes `ordered` only as a boolean, and only after a move', () => {
  expect(() => billing({ ordered: 'yes' })).toThrow('must be true or false');
  expect(() => billing({ ordered: true }, OnMove)).toThrow('has no option "ordered"');
});
