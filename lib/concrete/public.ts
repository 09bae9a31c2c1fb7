export type { Container } from './container.js';
export { InjectVariant } from './inject-variant.js';
export { SetUp } from './set-up.js';
