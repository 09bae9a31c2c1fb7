// Effects in Nest: finds the stores and the `@Effects` providers, and starts and stops their job runners.

export { EffectsModule } from './effects-module.js';
