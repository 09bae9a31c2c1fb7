import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { Controller, Get, UseInterceptors } from '@nestjs/common';
import { make } from 'sealed-kinds';
import { KindModule } from 'sealed-kinds/nest';
import { Cart, Paid, start } from './support';

it('answers from a cache that keeps a deep copy of a DTO, as that of Nest 10 does', async () => {
  let calls = 0;
  @Controller()
  class Routes {
    @Get() @UseInterceptors(CacheInterceptor) cart() {
      return make(Cart, { owner: `call ${++calls}`, orders: [make(Paid, { cents: 1, card: '4242' })] });
    }
  }
  const { http } = await start({ imports: [KindModule.forRoot(), CacheModule.register()], controllers: [Routes] });
  for (const _ of ['miss', 'hit'])
    await http.get('/').expect(200, { owner: 'call 1', orders: [{ type: 'paid', cents: 1 }] });
});
