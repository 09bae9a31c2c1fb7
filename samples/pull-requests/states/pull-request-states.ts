import { seal } from 'sealed-kinds';
import { Closed } from './closed';
import { Draft } from './draft';
import { Merged } from './merged';
import { Open } from './open';
import { PullRequestState } from './pull-request-state';

export const PullRequestStates = seal(PullRequestState, { draft: Draft, open: Open, closed: Closed, merged: Merged });
