import type { FactoryProvider, InjectionToken, ModuleMetadata } from '@nestjs/common';
import type { Handle } from '../../registry/index.js';

/** The options of `KindModule.forResolver`. */
export interface KindResolverOptions {
  /** The modules that export what the concretes inject. */
  imports?: ModuleMetadata['imports'];
  /** Makes the export visible in every module. */
  global?: boolean;
}

/** The options of `KindModule.register`. */
export interface KindModuleOptions extends KindResolverOptions {
  /** The handle that `seal` returned. */
  kind: Handle;
  /** The token to provide the concrete under. */
  provide: InjectionToken;
  /** A variant, or plain data to decode into one. */
  value: unknown;
  /** Reads numbers and booleans from strings, as environment variables need. */
  coerce?: boolean;
}

/** The options of `KindModule.registerAsync`. */
export interface KindModuleAsyncOptions extends Omit<KindModuleOptions, 'value'> {
  /** The providers to pass to `useFactory`. */
  inject?: FactoryProvider['inject'];
  /** Returns a variant or plain data, or a promise of either. */
  useFactory: FactoryProvider<unknown>['useFactory'];
}
