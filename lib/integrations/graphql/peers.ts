import * as graphql from 'graphql';
import { checkPeer } from '../../support/index.js';
import { missingInternals } from './nest-metadata.js';

/** Refuses peers that cannot have derived types. */
export function checkOutputPeers(user: string): void {
  checkPeer(user, { name: '@nestjs/graphql', from: '12.0.0' }, missingInternals());
  checkPeer(user, { name: 'graphql', from: '16.0.0' });
}

/** Refuses peers that cannot have a `@oneOf` input. */
export function checkInputPeers(user: string): void {
  checkPeer(user, { name: '@nestjs/graphql', from: '13.2.3' }, missingInternals());
  checkPeer(user, { name: 'graphql', from: '16.9.0' }, 'GraphQLOneOfDirective' in graphql ? [] : ['@oneOf']);
}
