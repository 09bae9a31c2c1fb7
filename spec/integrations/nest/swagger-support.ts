import { Logger, type ModuleMetadata } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { node } from '../../support/processes';
import { start } from './support';

export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
export const json = (holder: any) => holder.content['application/json'].schema;

// It loads ES modules with `require`, which jest cannot, so it gets a process of its own.
export const validator = `require('@apidevtools/swagger-parser').validate(JSON.parse(process.argv[1]), { resolve: { external: false } })`;

/** The application's document, once a public validator has accepted it and Swagger has warned of nothing. */
export async function documentOf(metadata: ModuleMetadata, openapi = '3.0.0') {
  const { app } = await start(metadata);
  const complaints = [jest.spyOn(Logger, 'warn'), jest.spyOn(Logger, 'error')];
  const text = JSON.stringify(SwaggerModule.createDocument(app, { ...new DocumentBuilder().build(), openapi }));
  for (const complaint of complaints) expect(complaint).not.toHaveBeenCalled();
  jest.restoreAllMocks();
  const document = JSON.parse(text);
  expect(await node(['--eval', validator, text])).toEqual({ ok: true, output: '' });
  return { paths: document.paths, schemas: document.components.schemas };
}
