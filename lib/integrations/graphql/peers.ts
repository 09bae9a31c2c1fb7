import * as graphql from 'graphql';
import { checkPeer } from '../../support/index.js';
import { missingInternals, NEST_GRAPHQL } from './nest-metadata.js';

/** Refuses peers that cannot have derived types. */
export function checkOutputPeers(user: string): void {
  checkPeer(user, NEST_GRAPHQL, missingInternals());
  checkPeer(user, { name: 'graphql', from: '16.0.0' });
}

/** Refuses peers that cannot have a `@oneOf` input. */
export function checkInputPeers(user: string): void {
  checkPeer(user, { ...NEST_GRAPHQL, from: '13.2.3' }, missingInternals());
  checkPeer(user, { name: 'graphql', from: '16.9.0' }, 'GraphQLOneOfDirective' in graphql ? [] : ['@oneOf']);
}
