function example(action: string, snapshot: object = {}): { value: object } {
  const common = {
    title: 'Mend the docs',
    state: 'open',
    head: { sha: 'ec26c3e' },
    updated_at: '2024-05-01T10:00:00Z',
  };
  const repository = { id: 1, full_name: 'octocat/example' };
  return {
    value: { action, number: 1, pull_request: { ...common, ...snapshot }, repository, sender: { login: 'octocat' } },
  };
}

/** Small payloads to send from Swagger UI. */
export const EXAMPLES = {
  opened: example('opened'),
  closed: example('closed', { state: 'closed' }),
  reopened: example('reopened'),
  merged: example('closed', { state: 'closed', merged: true }),
};
