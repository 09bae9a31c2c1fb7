import { Module, Scope, ValidationPipe } from '@nestjs/common';
import { APP_PIPE, ApplicationConfig } from '@nestjs/core';
import { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper';
import * as swagger from '@nestjs/swagger';
import { KindModule, KindPipe } from 'sealed-kinds/nest';
import { NEST_KEYS } from '../../../lib/concrete';
import { SWAGGER } from '../../../lib/integrations/nest/swagger/metadata';
import { nestMajor, start } from './support';

const lacking = (name: string, part: string) => ({
  code: 'PEER_UNSUPPORTED',
  message: expect.stringMatching(new RegExp(`needs ${name} .* but \\d+\\.\\d+\\.\\d+ lacks .*${part}`)),
});

/** Runs an action while an object lacks a member. */
async function without(owner: object, key: string, action: () => unknown) {
  const original = Object.getOwnPropertyDescriptor(owner, key)!;
  Reflect.deleteProperty(owner, key);
  try {
    return await action();
  } finally {
    Object.defineProperty(owner, key, original);
  }
}

afterEach(() => jest.restoreAllMocks());

describe('a Nest that lacks an undocumented part is refused with its version', () => {
  it("a protected method of ValidationPipe's", async () => {
    await expect(without(ValidationPipe.prototype, 'toValidate', () => new KindPipe())).rejects.toMatchObject(
      lacking('@nestjs/common', 'ValidationPipe.toValidate'),
    );
  });

  it.each(['forRoot', 'forEffects', 'forResolver'] as const)("a provider's isTransient, under %s", async (method) => {
    await expect(
      without(InstanceWrapper.prototype, 'isTransient', () => start({ imports: [KindModule[method]()] })),
    ).rejects.toMatchObject(lacking('@nestjs/core', 'InstanceWrapper.isTransient'));
  });

  it('the live list of global guards', async () => {
    jest.spyOn(ApplicationConfig.prototype, 'getGlobalGuards').mockImplementation(() => []);
    await expect(start({ imports: [KindModule.forResolver()] })).rejects.toMatchObject(
      lacking('@nestjs/core', 'global guards'),
    );
  });

  it("a request-scoped pipe's factory", async () => {
    @Module({ providers: [{ provide: APP_PIPE, scope: Scope.REQUEST, useFactory: () => new ValidationPipe() }] })
    class Pipes {}
    const loseFactories = (app: object) => {
      for (const pipe of (Reflect.get(app, 'config') as ApplicationConfig).getGlobalRequestPipes())
        Reflect.deleteProperty(pipe, 'metatype');
    };
    await expect(start({ imports: [KindModule.forRoot(), Pipes] }, loseFactories)).rejects.toMatchObject(
      lacking('@nestjs/core', 'InstanceWrapper.metatype'),
    );
  });

  it('a metadata key that the planner has copied', async () => {
    jest.replaceProperty(NEST_KEYS as Record<string, string>, 'INJECTABLE_WATERMARK', 'other');
    await expect(start({ imports: [KindModule.forResolver()] })).rejects.toMatchObject(
      lacking('@nestjs/common', 'INJECTABLE_WATERMARK'),
    );
  });
});

// Swagger 7 does not export its keys.
(nestMajor < 11 ? it.skip : it)("writes Swagger's metadata under the keys that Swagger exports", () => {
  const { pluginFactory: _method, explicitOptions: _onlyInNewer, ...keys } = SWAGGER;
  const exported = Object.values(Reflect.get(swagger, 'DECORATORS') as object);
  expect(exported).toEqual(expect.arrayContaining(Object.values(keys)));
});
