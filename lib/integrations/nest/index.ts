// Nest: decoding requests, encoding responses, concretes as providers, effects, and Swagger's schemas.

import { checkPeer } from '../../support/index.js';
import { ENTRY_POINT, NEST_COMMON, NEST_CORE } from './peers.js';

export { KindResolver } from './concretes/kind-resolver.js';
export { KindModule } from './kind-module.js';
export type { KindModuleAsyncOptions, KindModuleOptions, KindResolverOptions } from './module-options.js';
export { KindPatch, type MergePatch } from './patch/kind-patch.js';
export type { UncompiledDto } from './requests/compiled-dtos.js';
export { KindBody, type KindBodyOptions, KindQuery } from './requests/kind-parameters.js';
export { KindPipe, type KindPipeOptions } from './requests/kind-pipe.js';
export type { KindModuleRootOptions } from './requests/providers.js';
export { KindExceptionFilter } from './responses/kind-exception-filter.js';
export { KindInterceptor } from './responses/kind-interceptor.js';
export { KindResponse, type KindResponseOptions } from './responses/kind-response.js';

// Checked on import, since a controller's decorators run then.
for (const peer of [NEST_COMMON, NEST_CORE]) checkPeer(ENTRY_POINT, peer);
