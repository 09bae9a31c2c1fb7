import { type Patch, patcherOf, type PeerRange } from '../../support/index.js';

/** How errors about peers name this entry point. */
export const ENTRY_POINT = 'sealed-kinds/nest';

/** The versions of @nestjs/common that work. */
export const NEST_COMMON: PeerRange = { name: '@nestjs/common', from: '10.0.0' };

/** The versions of @nestjs/core that work. */
export const NEST_CORE: PeerRange = { ...NEST_COMMON, name: '@nestjs/core' };

/** Patches a class of @nestjs/common, or an object that implements one of its interfaces. */
export const patchNestCommon: Patch = patcherOf(ENTRY_POINT, NEST_COMMON);

/** Patches an object of @nestjs/core. */
export const patchNestCore: Patch = patcherOf(ENTRY_POINT, NEST_CORE);
