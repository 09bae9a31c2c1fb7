// A route with no interceptor of the application's skips Nest's chain, and must answer as one that has some.
import { Readable } from 'node:stream';
import {
  ConflictException,
  Controller,
  Get,
  type NestInterceptor,
  Res,
  SerializeOptions,
  StreamableFile,
} from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import { concat, EMPTY, of, throwError } from 'rxjs';
import { Kind, seal, Variant } from 'sealed-kinds';
import { KindInterceptor, KindModule, KindResponse } from 'sealed-kinds/nest';
import { start } from './support';

@Kind()
abstract class Login {}
@Variant(Login)
class Password extends Login {
  user = 'ada';
  @Exclude() hash = 'hidden';
  @Expose({ groups: ['admin'] }) attempts = 2;
}
const Logins = seal(Login, { password: Password });
const shown = { type: 'password', user: 'ada' };
const wide = (member: unknown) => [...Array.from({ length: 20 }, () => ({ list: [1] })), member];

@Controller()
class Routes {
  @Get('value') value() {
    return new Password();
  }
  @Get('nested') async nested() {
    return { page: [{ login: new Password() }] };
  }
  @Get('wide') wide() {
    return wide(new Password());
  }
  @Get('converted') converted() {
    return { login: { toJSON: () => new Password() } };
  }
  @Get('observable') observable() {
    return of(1, new Password());
  }
  @Get('empty') empty() {
    return EMPTY;
  }
  @Get('groups') @SerializeOptions({ groups: ['admin'] }) groups() {
    return new Password();
  }
  @Get('sent') @SerializeOptions({ groups: ['admin'] }) sent(@Res() response: any) {
    response.send(new Password());
  }
  @Get('cached') @KindResponse(Logins) cached() {
    return { ...shown, hash: 'hidden' };
  }
  @Get('thrown') thrown() {
    throw new ConflictException(new Password());
  }
  @Get('failing') failing() {
    return concat(
      of(1),
      throwError(() => new ConflictException(new Password())),
    );
  }
  @Get('file') file() {
    return new StreamableFile(Readable.from(['[1]']), { type: 'application/json' });
  }
}

const answers = {
  value: [200, shown],
  nested: [200, { page: [{ login: shown }] }],
  wide: [200, wide(shown)],
  converted: [200, { login: shown }],
  observable: [200, shown],
  empty: [500, { statusCode: 500, message: 'Internal server error' }],
  groups: [200, { ...shown, attempts: 2 }],
  sent: [200, { ...shown, attempts: 2 }],
  cached: [200, shown],
  thrown: [409, shown],
  failing: [409, shown],
  file: [200, [1]],
};

afterEach(() => jest.restoreAllMocks());

it.each<[string, NestInterceptor[]]>([
  ['without', []],
  ['with', [{ intercept: (_, next) => next.handle() }]],
])('encodes each way of answering %s an interceptor of the application', async (_, interceptors) => {
  const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Routes] }, (app) =>
    app.useGlobalInterceptors(...interceptors),
  );
  const intercepted = jest.spyOn(KindInterceptor.prototype, 'intercept');
  const given: Record<string, unknown> = {};
  for (const path of Object.keys(answers)) given[path] = await http.get(`/${path}`).then((it) => [it.status, it.body]);
  expect(given).toEqual(answers);
  expect(intercepted.mock.calls.length > 0).toBe(interceptors.length > 0);
});

it("reads a route's serializer options anew for each request", async () => {
  @Controller()
  class Changing {
    @Get() login() {
      return new Password();
    }
  }
  const { http } = await start({ imports: [KindModule.forRoot()], controllers: [Changing] });
  const descriptor = Object.getOwnPropertyDescriptor(Changing.prototype, 'login')!;
  for (const groups of [['admin'], []]) {
    SerializeOptions({ groups })(Changing.prototype, 'login', descriptor);
    await http.get('/').expect(groups.length > 0 ? { ...shown, attempts: 2 } : shown);
  }
});
