import { createHash, randomUUID } from 'node:crypto';

// A visit lasts from the move that enters a state, through any stays, to the next move. `sealed_kinds_moves` has no
// column for it, and adding one would need a migration. So it is part of a move's UUID: 60 random bits, a fixed mark,
// and eight digits that all the moves of one visit share.

/** Tells an id from those of format 2, which are random throughout. */
const MARK = '-85ea-1ed0';
const OWN_LENGTH = 18;

/** How many digits at the end of a move's id name its visit. */
export const VISIT_LENGTH = 8;

/** The visit that a move began, or in which it stayed. */
export function visitIdOf(moveId: string): string {
  return moveId.slice(-VISIT_LENGTH);
}

/** The id of a move that begins a visit. */
export function newMoveId(): string {
  const random = randomUUID();
  return random.slice(0, OWN_LENGTH) + MARK + visitIdOf(random);
}

/**
 * The id of a stay in the visit of an earlier move.
 *
 * @param cause - Names a timeout's firing. It gives the same id each time, so the record tells whether that has happened.
 */
export function stayId(earlierId: string, cause?: string): string {
  const visit = visitIdOf(earlierId);
  if (cause === undefined) return randomUUID().slice(0, OWN_LENGTH) + MARK + visit;
  const hex = createHash('sha256').update(`${visit} ${cause}`).digest('hex');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(12, 15)}${MARK}${visit}`;
}

/** Whether a move was recorded under format 2, which did not note the schema of a table. */
export function isOfFormat2(moveId: string): boolean {
  return !moveId.includes(MARK);
}

/** {@link isOfFormat2} as SQL. */
export const IS_OF_FORMAT_2: string = `id::text NOT LIKE '%${MARK}%'`;
