import { ValidateBy } from 'class-validator';

/** Longitude, latitude and perhaps altitude. */
export type Position = readonly number[];

/** Says where below `coordinates` a value goes wrong, and how. Gives `undefined` for a sound value. */
export type Check = (value: unknown) => string | undefined;

/** RFC 7946, 3.1.1. */
export const position: Check = (value) =>
  Array.isArray(value) && value.length >= 2 && value.every(Number.isFinite)
    ? undefined
    : ' must be a position: an array of two or more numbers';

/** An array whose members all pass a check. */
export function many(check: Check, least = 0): Check {
  return (value) => {
    if (!Array.isArray(value)) return ' must be an array';
    for (const [at, member] of value.entries()) {
      const fault = check(member);
      if (fault !== undefined) return `[${at}]${fault}`;
    }
    return value.length < least ? ` must have at least ${least} positions` : undefined;
  };
}

/** RFC 7946, 3.1.4. */
export const line: Check = many(position, 2);

const ringPositions = many(position, 4);
const isClosed = (value: unknown): boolean => Array.isArray(value) && String(value[0]) === String(value.at(-1));

/** RFC 7946, 3.1.6. The winding order is not checked: the RFC asks readers to accept either. */
export const ring: Check = (value) =>
  ringPositions(value) ?? (isClosed(value) ? undefined : ' must end where it starts');

/** Validates `coordinates`. An empty array stands for an empty geometry (RFC 7946, 3.1). */
export function HasCoordinates(check: Check): PropertyDecorator {
  return ValidateBy({
    name: 'coordinates',
    validator: {
      validate: (value) => (Array.isArray(value) && value.length === 0) || check(value) === undefined,
      defaultMessage: (args) => `$property${check(args?.value)}`,
    },
  });
}
