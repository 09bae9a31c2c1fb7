/**
 * These specs install only what was published before this day, at any depth, so no later release can fail them.
 *
 * To renew the pins, move the day and run `npm run test:package`. Keep it a few days back, since a mirror of the registry
 * may lag. npm says "No matching version found … with a date before" when package.json needs a later one.
 */
export const PUBLISHED_BEFORE = '2026-12-22';
