import { parseArgs } from 'node:util';
import { createApp } from './create-app';
import { replay } from './replay';
import { readSettings } from './settings';

async function main(): Promise<void> {
  const { values: flags } = parseArgs({ options: { 'no-replay': { type: 'boolean' } } });
  const settings = readSettings(process.env);
  const app = await createApp(settings);
  await app.listen(settings.PORT, settings.HOST);
  const url = await app.getUrl();
  console.log(`Listening on ${url}, with Swagger UI at ${url}/docs`);
  if (!flags['no-replay']) await replay(url, settings.WEBHOOK_SECRET);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
