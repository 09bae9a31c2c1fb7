import fc from 'fast-check';
import 'reflect-metadata';
import { PullRequestEvents } from '../../samples/pull-requests/events/pull-request-events';
import { PullRequestStates } from '../../samples/pull-requests/states/pull-request-states';
import { latestState } from '../../samples/pull-requests/tracking/latest-state';
import { type Seen, seenIn, seenInRow } from '../../samples/pull-requests/tracking/sightings';
import { type Delivery, live, plots, shuffled } from './pull-requests/github';
import { day, payload } from './pull-requests/payloads';

const see = ({ id, body }: Omit<Delivery, 'isUrgent'>) => seenIn(id, PullRequestEvents.decode(body));
const stateAfter = ([first, ...others]: Seen[]): any => PullRequestStates.encode(latestState(first!, ...others));
const runs = { seed: 15, numRuns: 300 };

describe("a pull request's state", () => {
  it("is GitHub's once all deliveries have come, in any order and with any ties", () => {
    const property = fc.property(plots, fc.nat(), (plot, seed) => {
      const { deliveries, state } = live(1, plot);
      expect(stateAfter(shuffled(deliveries.map(see), seed))).toEqual(state);
    });
    fc.assert(property, runs);
  });

  it('does not depend on the order where deliveries are missing', () => {
    const property = fc.property(plots, fc.nat(), (plot, seed) => {
      const some = shuffled(live(1, plot).deliveries, seed).slice(0, 5).map(see);
      expect(stateAfter([...some].reverse())).toEqual(stateAfter(some));
    });
    fc.assert(property, runs);
  });

  it("is GitHub's where a stored state stands for the first deliveries", () => {
    const property = fc.property(plots, fc.nat(14), (plot, count) => {
      const early = live(1, { ...plot, steps: plot.steps.slice(0, count) });
      const { deliveries, state } = live(1, plot);
      const stored = seenInRow(PullRequestStates.decode(early.state));
      expect(stateAfter([stored, ...deliveries.slice(early.deliveries.length).map(see)])).toEqual(state);
    });
    fc.assert(property, runs);
  });

  it.each([
    ['open', ['closed', 'reopened']],
    ['open', ['converted_to_draft', 'ready_for_review']],
    ['closed', ['closed', 'labeled']],
    ['draft', ['converted_to_draft', 'labeled']],
  ])('is %s where all that is known is %j in one second', (type, actions) => {
    const tied = actions.map((id) => see({ id, body: payload(id, 1, { updated_at: day(1) }) }));
    expect(stateAfter(tied).type).toBe(type);
  });

  it('goes by the action where a payload has no `draft`, and otherwise stays as it was', () => {
    const seen = ['opened', 'converted_to_draft', 'labeled', 'ready_for_review'].map((id, index) =>
      see({ id, body: payload(id, 1, { draft: undefined, updated_at: day(index + 1) }) }),
    );
    expect([1, 2, 3, 4].map((count) => stateAfter(seen.slice(0, count)))).toEqual([
      { type: 'open', readySince: day(1) },
      { type: 'draft', draftSince: day(2) },
      { type: 'draft', draftSince: day(2) },
      { type: 'open', readySince: day(4) },
    ]);
  });
});
