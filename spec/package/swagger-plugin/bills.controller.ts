import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import type { Of } from 'sealed-kinds';
import { KindBody, KindResponse } from 'sealed-kinds/nest';
import { Account, Bill, Bills, Login } from './bill.dto.js';

@Controller()
export class BillsController {
  /** Adds a bill. */
  @Post('bills')
  @KindResponse(Bills)
  add(@KindBody(Bills) bill: Of<typeof Bills>): Of<typeof Bills> {
    return bill;
  }

  @Get('bills')
  async find(@Query() like: Bill): Promise<Bill[]> {
    return [like];
  }

  @Post('login')
  logIn(@Body() login: Login): number {
    return login.password.reveal().length;
  }

  @Post('accounts')
  open(@Body() account: Account): void {
    void account;
  }
}
