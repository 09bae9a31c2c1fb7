import * as common from '@nestjs/common';
import { KindInterceptor, KindModule } from 'sealed-kinds/nest';
import { refusalWithout } from '../../support/missing-method';
import { nestMajor, start } from './support';

const { TransformOperationExecutor } = require('class-transformer/cjs/TransformOperationExecutor.js');

// A patch is applied once, so these are in the order in which they are applied.
it.each([
  ['@nestjs/common', common.ClassSerializerInterceptor, 'intercept'],
  ['@nestjs/common', common.ClassSerializerInterceptor, 'getContextOptions'],
  ['@nestjs/common', common.ClassSerializerInterceptor, 'transformToPlain'],
  ['class-transformer', TransformOperationExecutor, 'transform'],
  ...(nestMajor < 12 ? [] : [['@nestjs/common', common.StandardSchemaSerializerInterceptor, 'getContextOptions']]),
] as [string, any, string][])('refuses a %s that lacks a patched method (%#)', async (peer, owner, key) => {
  expect(await refusalWithout(owner.prototype, key, () => new KindInterceptor())).toMatch(
    new RegExp(`needs ${peer} >=[\\d.]+, but \\d+\\.\\d+\\.\\d+ lacks ${owner.name}\\.${key}\\.`),
  );
});

it('refuses an Express whose responses lack `jsonp`', async () => {
  const removeJsonp = (app: common.INestApplication) => (app.getHttpAdapter().getInstance().response.jsonp = undefined);
  await expect(start({ imports: [KindModule.forRoot()] }, removeJsonp, 'express')).rejects.toMatchObject({
    code: 'PEER_UNSUPPORTED',
    message: expect.stringMatching(/needs express >=4\.0\.0, but \d+\.\d+\.\d+ lacks response\.jsonp\./),
  });
});
