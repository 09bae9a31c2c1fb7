import { ClassSerializerInterceptor, Controller, Get, Res, UseInterceptors } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { Kind, type KindOptions, seal, Variant } from 'sealed-kinds';
import { KindModule, KindResponse } from 'sealed-kinds/nest';
import { start } from './support';

async function responses(options: KindOptions, carried: object) {
  @Kind({ naming: 'snake_case', ...options })
  abstract class Loan {
    inCents = 9;
  }
  @Variant(Loan)
  class InReview extends Loan {
    @Exclude() riskNote!: string;
  }
  @Variant(Loan)
  class Approved extends Loan {
    desk = 'north';
    floor = 1;
  }
  @Variant(Loan)
  class Paid extends Loan {
    toJSON() {
      return { ...this, label: 'paid' };
    }
  }
  const Loans = seal(Loan, { inReview: InReview, approved: Approved, paid: Paid });
  const approved = Object.assign(new Approved(), carried);

  @Controller()
  class Routes {
    @Get('value') value() {
      return approved;
    }
    @Get('serialized') @UseInterceptors(ClassSerializerInterceptor) serialized() {
      return approved;
    }
    @Get('copy') @KindResponse(Loans) copy() {
      return { ...approved, type: 'approved' };
    }
    @Get('encoded') @KindResponse(Loans) encoded() {
      return Loans.encode(approved);
    }
    @Get('untagged') @KindResponse(Loans) untagged() {
      return { ...approved };
    }
    @Get('own') own(@Res() response: any) {
      response.send(Object.assign(new Paid(), carried));
    }
  }
  const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] });
  return async (route: string) => (await http.get(`/${route}`)).body;
}

it.each<[string, KindOptions, object]>([
  ['that another variant hides', {}, { riskNote: 'h1dden' }],
  ['under hideUndeclaredKeys', { hideUndeclaredKeys: true }, { extra: 'h1dden' }],
])('keeps an undeclared key %s out of every response', async (_, options, carried) => {
  const get = await responses(options, carried);
  for (const route of ['value', 'serialized', 'copy', 'encoded'])
    expect(await get(route)).toEqual({ type: 'approved', in_cents: 9, desk: 'north', floor: 1 });
  expect(await get('untagged')).toEqual({ inCents: 9, desk: 'north', floor: 1 });
  expect(await get('own')).toEqual({ inCents: 9, label: 'paid' });
});
