export { KindExceptionFilter } from './kind-exception-filter.js';
export { KindInterceptor } from './kind-interceptor.js';
export { KindModule } from './kind-module.js';
export { KindBody, type KindBodyOptions, KindQuery } from './kind-parameters.js';
export { KindPipe } from './kind-pipe.js';
export { KindResolver } from './kind-resolver.js';
export { KindResponse, type KindResponseOptions } from './kind-response.js';
export type { KindModuleAsyncOptions, KindModuleOptions, KindResolverOptions } from './module-options.js';
