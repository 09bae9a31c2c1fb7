// A Nest application that calls itself. It needs only what a project with Swagger depends on directly.
import assert from 'node:assert/strict';
import { Body, Controller, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Exclude, Transform } from 'class-transformer';
import { IsEmail, IsString, MinLength } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { KindModule, KindResponse } from 'sealed-kinds/nest';

@Kind()
abstract class Login {}
@Variant(Login)
class Password extends Login {
  @IsString() @Transform(({ value }) => value.trim()) user!: string;
  @IsString() @MinLength(6) @Exclude({ toPlainOnly: true }) password!: string;
}
@Variant(Login)
class Link extends Login {
  @IsEmail() email!: string;
}
const Logins = seal(Login, { password: Password, link: Link });

class Attempt {
  @OneOf(() => Logins) login!: Login;
}

@Controller('logins')
class LoginsController {
  @Post()
  @KindResponse(Logins)
  create(@Body() { login }: Attempt): Login {
    assert.ok(login instanceof Password && login.password === 's3cret');
    return login;
  }
}

@Module({ imports: [KindModule.forRoot({ whitelist: true })], controllers: [LoginsController] })
class AppModule {}

async function main(): Promise<void> {
  const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();

  async function post(login: object): Promise<unknown> {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(`${url}/logins`, { method: 'POST', headers, body: JSON.stringify({ login }) });
    return [response.status, await response.json()];
  }
  assert.deepEqual(await post({ type: 'password', user: ' ada ', password: 's3cret' }), [
    201,
    { type: 'password', user: 'ada' },
  ]);
  assert.deepEqual(await post({ type: 'link', email: 'ada' }), [
    400,
    { statusCode: 400, error: 'Bad Request', message: ['login.email must be an email'] },
  ]);

  const { schemas } = (await (await fetch(`${url}/docs-json`)).json()).components;
  const fieldsOf = (kind: string): string[] =>
    Object.keys(schemas[schemas[kind].discriminator.mapping.password.split('/').pop()].properties);
  assert.deepEqual(fieldsOf('Login'), ['type', 'user', 'password']);
  assert.deepEqual(fieldsOf('LoginOutput'), ['type', 'user']);

  await app.close();
  console.log('done');
}

void main();
