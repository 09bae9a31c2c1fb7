import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Controller, Post } from '@nestjs/common';
import { MinLength } from 'class-validator';
import * as i18n from 'nestjs-i18n';
import { Kind, seal, Variant } from 'sealed-kinds';
import { KindBody } from 'sealed-kinds/nest';
import { start } from './nest/support';

const path = mkdtempSync(join(tmpdir(), 'translations-'));
afterAll(() => rmSync(path, { recursive: true }));

@Kind()
abstract class Login {}
@Variant(Login)
class Password extends Login {
  @MinLength(8, { message: i18n.i18nValidationMessage('login.short') }) word!: string;
}
const Logins = seal(Login, { password: Password });

@Controller()
class Routes {
  @Post() enter(@KindBody(Logins) _login: Login) {}
}

it("nestjs-i18n's pipe and filter translate the messages of a @KindBody", async () => {
  const texts = { en: '{property} needs {constraints.0} letters', de: '{property} braucht {constraints.0} Zeichen' };
  for (const [language, short] of Object.entries(texts)) {
    mkdirSync(join(path, language));
    writeFileSync(join(path, language, 'login.json'), JSON.stringify({ short }));
  }
  const resolvers = [i18n.AcceptLanguageResolver];
  const imports = [i18n.I18nModule.forRoot({ fallbackLanguage: 'en', loaderOptions: { path }, resolvers })];
  const { http } = await start({ imports, controllers: [Routes] }, (app) =>
    app
      .useGlobalPipes(new i18n.I18nValidationPipe())
      .useGlobalFilters(new i18n.I18nValidationExceptionFilter({ detailedErrors: false })),
  );
  const { body } = await http.post('/').set('accept-language', 'de').send({ type: 'password', word: 'a' }).expect(400);
  expect(body.message).toEqual(['word braucht 8 Zeichen']);
});
