import { clients, useClient } from '../postgres/clients';
import { TestDatabase } from '../support/services';
import { badRowsBehaviour } from './bad-rows-behaviour';
import { jsonBehaviour } from './json-behaviour';
import { typesBehaviour } from './types-behaviour';

describe.each(Object.keys(clients))('a table as it is, on %s', (library) => {
  // The store must not depend on how a session prints its values.
  const database = new TestDatabase({ timezone: 'Europe/Berlin', datestyle: 'SQL, DMY', bytea_output: 'escape' });
  const connected = useClient(library, database);
  const client = () => connected().adapt(connected().native);
  for (const behaviour of [typesBehaviour, jsonBehaviour, badRowsBehaviour]) behaviour(database, client);
});
