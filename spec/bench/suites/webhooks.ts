import examples from '@octokit/webhooks-examples';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { compare } from '../measure';

// The main sample's own classes, from its build.
const { PullRequestEvents } = require('../../../samples/pull-requests/events/pull-request-events');

const inputs = examples.flatMap(({ name, examples }): object[] => (name === 'pull_request' ? examples : []));
const texts = inputs.map((input) => JSON.stringify(input));

function stockDecode(input: { action: string }): object {
  const instance = plainToInstance<object, object>(PullRequestEvents.variants[input.action], input);
  if (validateSync(instance, { whitelist: true, forbidUnknownValues: false }).length > 0) throw new Error('invalid');
  return instance;
}

// The whitelist strips the tag field, which has no validator.
const view = ({ action: _action, ...fields }: Record<string, unknown>) => JSON.parse(JSON.stringify(fields));
compare(
  `decode of ${inputs.length} real payloads`,
  { name: 'decode', inputs, run: (input) => PullRequestEvents.decode(input), view },
  { name: 'plainToInstance and validateSync', inputs, run: stockDecode, view },
);

const number = (event: { number: number }) => event.number;
compare(
  'parse of their text',
  { name: 'parse', inputs: texts, run: (text) => PullRequestEvents.parse(text), view: number },
  { name: 'JSON.parse alone', inputs: texts, run: (text) => JSON.parse(text), view: number },
);
