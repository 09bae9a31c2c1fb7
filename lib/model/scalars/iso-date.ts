const [PLUS, MINUS, POINT, ZERO, COLON, T, Z] = [43, 45, 46, 48, 58, 84, 90];
const DAYS_IN_MONTH = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_BEFORE_MONTH = [0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const DAYS_BEFORE_1970 = 719_162;
// Far below any sum of digits, so that one wrong character makes the whole part negative.
const NO_DIGITS = -1_000_000;

/**
 * Reads the usual ISO 8601 spellings about twice as fast as the engine, and to the same instant: a day, or a day and
 * a time with seconds and a zone. Gives `undefined` for any other text, and for a day or a time that does not exist.
 */
export function dateFromIsoText(text: string): Date | undefined {
  const { length } = text;
  if (length !== 10 && length < 20) return undefined;
  const year = pairAt(text, 0) * 100 + pairAt(text, 2);
  const month = pairAt(text, 5);
  const day = pairAt(text, 8);
  if (year < 1 || month < 1 || month > 12 || text.charCodeAt(4) !== MINUS || text.charCodeAt(7) !== MINUS)
    return undefined;
  const leapDay = (year & 3) === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  if (day < 1 || day > (DAYS_IN_MONTH[month] as number) + (month === 2 ? leapDay : 0)) return undefined;
  const past = year - 1;
  const daysBeforeYear = past * 365 + (past >> 2) - ((past / 100) | 0) + ((past / 400) | 0) - DAYS_BEFORE_1970;
  const days = daysBeforeYear + (DAYS_BEFORE_MONTH[month] as number) + (month > 2 ? leapDay : 0) + day - 1;
  const time = length === 10 ? 0 : timeIn(text);
  return time === undefined ? undefined : new Date(days * 86_400_000 + time);
}

/** The milliseconds since midnight in UTC. */
function timeIn(text: string): number | undefined {
  const minutes = minutesAt(text, 11);
  const seconds = pairAt(text, 17);
  if (text.charCodeAt(10) !== T || text.charCodeAt(16) !== COLON || minutes < 0 || seconds < 0 || seconds > 59)
    return undefined;
  let time = (minutes * 60 + seconds) * 1000;
  let at = 19;
  if (text.charCodeAt(at) === POINT) {
    // Digits beyond the third are dropped, as the engine drops them. It reads more than nine in its own way.
    for (let unit = 100; ++at < 29 && at < text.length; unit = (unit / 10) | 0) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) break;
      time += digit * unit;
    }
    if (at === 20) return undefined;
  }
  if (at === text.length - 1) return text.charCodeAt(at) === Z ? time : undefined;
  if (at !== text.length - 6) return undefined;
  const sign = text.charCodeAt(at);
  const offset = minutesAt(text, at + 1) * 60_000;
  if (offset < 0) return undefined;
  return sign === PLUS ? time - offset : sign === MINUS ? time + offset : undefined;
}

/** The minutes that `hh:mm` stands for, or a negative number. */
function minutesAt(text: string, at: number): number {
  const hours = pairAt(text, at);
  const minutes = pairAt(text, at + 3);
  return hours > 23 || minutes > 59 || text.charCodeAt(at + 2) !== COLON ? NO_DIGITS : hours * 60 + minutes;
}

function pairAt(text: string, at: number): number {
  const tens = text.charCodeAt(at) - ZERO;
  const ones = text.charCodeAt(at + 1) - ZERO;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? NO_DIGITS : tens * 10 + ones;
}

const DAY = 86_400_000;
const END_OF_YEAR_9999 = 253_402_300_800_000;

const digit = (number: number, place: number): number => 48 + (((number / place) | 0) % 10);

/** What `toISOString` gives, in a tenth of its time for the years 1970 to 9999. */
export function isoTextOf(date: Date): string {
  const time = date.getTime();
  // A subclass may write its own, with a zone.
  if (!(time >= 0 && time < END_OF_YEAR_9999) || date.toISOString !== Date.prototype.toISOString)
    return date.toISOString();
  const days = Math.floor(time / DAY);
  const ms = (time - days * DAY) | 0;
  // The calendar repeats after 400 years, and is simplest where a year begins on 1 March and so ends with its leap day.
  const sinceYearZero = (days + 719_468) | 0;
  const era = (sinceYearZero / 146_097) | 0;
  const dayOfEra = sinceYearZero - era * 146_097;
  const leapDays = ((dayOfEra / 1460) | 0) - ((dayOfEra / 36_524) | 0) + ((dayOfEra / 146_096) | 0);
  const yearOfEra = ((dayOfEra - leapDays) / 365) | 0;
  const dayOfYear = dayOfEra - (365 * yearOfEra + (yearOfEra >> 2) - ((yearOfEra / 100) | 0));
  const sinceMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const day = dayOfYear - (((153 * sinceMarch + 2) / 5) | 0) + 1;
  const month = sinceMarch < 10 ? sinceMarch + 3 : sinceMarch - 9;
  const year = era * 400 + yearOfEra + (month <= 2 ? 1 : 0);
  const hour = (ms / 3_600_000) | 0;
  const minute = ((ms / 60_000) | 0) % 60;
  const second = ((ms / 1000) | 0) % 60;
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), 45 /* - */,
    digit(month, 10), digit(month, 1), 45, digit(day, 10), digit(day, 1), 84 /* T */,
    digit(hour, 10), digit(hour, 1), 58 /* : */, digit(minute, 10), digit(minute, 1), 58,
    digit(second, 10), digit(second, 1), 46 /* . */, digit(ms, 100), digit(ms, 10), digit(ms, 1), 90 /* Z */,
  );
}
