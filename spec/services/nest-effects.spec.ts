import { DataSource } from 'typeorm';
import { nestEffectsBehaviour } from '../integrations/nest/effects-behaviour';
import { machineEntities } from '../integrations/typeorm/driver';
import { TestDatabase } from './support/services';

const server = new TestDatabase();
const database = new DataSource({ type: 'postgres', url: server.url, entities: machineEntities });

beforeAll(() => server.create().then(() => database.initialize()));
afterAll(async () => {
  if (database.isInitialized) await database.destroy();
  await server.drop();
});

nestEffectsBehaviour(database);
