import { TransitionRecord } from 'sealed-kinds/typeorm';
import { Entity } from 'typeorm';

/** The history of `PullRequest.state`. */
@Entity('pull_request_moves')
export class PullRequestMove extends TransitionRecord {}
