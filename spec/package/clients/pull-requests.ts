import { deepStrictEqual } from 'node:assert';
import type { components, paths } from './api';
import { connect, dataOf, sameType } from './connect';

type Event = components['schemas']['PullRequestEvent'];
type State = components['schemas']['PullRequestState'];

function showState(state: State): string {
  switch (state.type) {
    case 'draft':
      return `draft since ${state.draftSince.slice(0, 10)}`;
    case 'open':
      return `open since ${state.readySince.slice(0, 10)}`;
    case 'closed':
      return `closed by ${state.closedBy ?? 'nobody'}`;
    case 'merged':
      return `merged ${state.headSha.toUpperCase()}`;
  }
}

// A fallback's tag is any string, so a comparison alone cannot rule it out.
const isAction = <A extends string>(event: Event, action: A): event is Extract<Event, { action: A }> =>
  event.action === action;
const labelOf = (event: Event) => (isAction(event, 'labeled') ? event.label?.name : undefined);
sameType<ReturnType<typeof labelOf>, string | undefined>(true);
sameType<components['schemas']['UnknownAction']['action'], string>(true);

function about(number: number, day: number, snapshot: Partial<Event['pull_request']> = {}) {
  const updated_at = `2024-05-0${day}T10:00:00Z`;
  const pull_request = { title: 'Mend', state: 'open' as const, head: { sha: 'ec26c3e' }, updated_at, ...snapshot };
  return { number, pull_request, repository: { id: 1, full_name: 'octocat/example' }, sender: { login: 'octocat' } };
}

async function main() {
  const client = connect<paths>();
  const events: Event[] = [
    { action: 'opened', ...about(1, 1, { draft: true }) },
    { action: 'opened', ...about(2, 1) },
    { action: 'labeled', label: { name: 'bug' }, ...about(2, 2) },
    { action: 'a_new_action', news: true, ...about(2, 3) },
    { action: 'opened', ...about(3, 1) },
    { action: 'closed', ...about(3, 2, { state: 'closed', merged_by: null }) },
    { action: 'opened', ...about(4, 1) },
    { action: 'closed', ...about(4, 2, { state: 'closed', merged: true }) },
  ];
  deepStrictEqual(
    events.flatMap((event) => labelOf(event) ?? []),
    ['bug'],
  );
  for (const body of events) dataOf(await client.POST('/webhooks', { body }));
  deepStrictEqual(
    (await client.POST('/webhooks', { body: { action: 'opened', ...about(0, 1) } })).response.status,
    400,
  );

  const listed = dataOf(await client.GET('/pull-requests'));
  deepStrictEqual(
    listed.map(({ state }) => showState(state)),
    ['draft since 2024-05-01', 'open since 2024-05-01', 'closed by octocat', 'merged EC26C3E'],
  );
  const [merged] = dataOf(await client.GET('/pull-requests', { params: { query: { state: 'merged' } } }));
  const historyOf = (id: number) => client.GET('/pull-requests/{id}/history', { params: { path: { id } } });
  deepStrictEqual(dataOf(await historyOf(Number(merged?.id))).at(-1)?.to, 'merged');
  deepStrictEqual((await historyOf(999)).response.status, 404);
}

void main();
