// ISO 8601, with the liberties that RFC 3339, PostgreSQL and Python take: a space for the T, lower case, a short offset.

const DAY = String.raw`(?<day>(?:\d{4}|[+-]\d{6})-\d\d-\d\d)`;
const TIME = String.raw`(?<time>\d\d:\d\d(?::\d\d(?:\.\d+)?)?)`;
const OFFSET = String.raw`(?<hours>[+-]\d\d)(?::?(?<minutes>\d\d))?`;
const DATE_TEXT = new RegExp(`^${DAY}(?:[T ]${TIME}(?:(?<utc>Z)|${OFFSET})?)?$`, 'i');
const LOST_PLUS = new RegExp(String.raw`^${DAY}[T ]${TIME} \d\d(?::?\d\d)?$`, 'i');
const DETACHED_ZONE = new RegExp(`^${DAY}[T ]${TIME} (?:[A-Z]+|${OFFSET})$`, 'i');

// ECMAScript's own format, as `toISOString` and PostgreSQL's JSON write it: a day, or a time with seconds and a zone.
const STANDARD_TEXT =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d))?$/;

/** What a date must look like, for a message. */
export const DATE_FORM = 'ISO 8601 text such as 2024-01-31 or 2024-01-31T09:30:00Z';

/** Reads only the standard spelling, which needs no time zone to be known. */
export function dateFromIsoText(text: string): Date | undefined {
  if (!STANDARD_TEXT.test(text)) return undefined;
  // Every month has 28 days.
  return text.slice(8, 10) <= '28' || isDay(text.slice(0, 10)) ? parseDate(text) : undefined;
}

/** Reads a day, which is in UTC, or a day and a time, which is local unless it has an offset. */
export function dateFromText(text: string): Date | undefined {
  const { day, time, utc, hours, minutes = '00' } = DATE_TEXT.exec(text)?.groups ?? {};
  if (!day || !isDay(day)) return undefined;
  // `new Date` guesses at any spelling but the standard one.
  return parseDate(time ? `${day}T${time}${utc ? 'Z' : hours ? `${hours}:${minutes}` : ''}` : day);
}

/** Why {@link dateFromText} refused a text, where that can be told. It follows "but", and shows none of the text. */
export function faultInDateText(text: string): string | undefined {
  const { day, time, hours = '00', minutes = '00' } = DATE_TEXT.exec(text)?.groups ?? {};
  if (day && !isDay(day)) return 'that day does not exist';
  if (time && Number.isNaN(Date.parse(`2000-01-01T${time}Z`))) return 'that time of day does not exist';
  if (Math.abs(Number(hours)) > 23 || Number(minutes) > 59) return 'that offset does not exist';
  if (LOST_PLUS.test(text)) return 'it has a space for the + of its offset. In a URL, write + as %2B';
  if (DETACHED_ZONE.test(text))
    return 'its zone must follow the time without a space, as Z or as an offset such as +01:00';
  if (text.trim() === '') return 'it is empty';
  return DATE_TEXT.test(text.trim()) && !day ? 'it has white space around it' : undefined;
}

function parseDate(text: string): Date | undefined {
  const date = new Date(text);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

// `new Date` reads 30 February as a day in March.
function isDay(day: string): boolean {
  return new Date(`${day}T00:00Z`).getUTCDate() === Number(day.slice(-2));
}
