import type { BuiltIn, Rule } from '../../model/index.js';
import { isPlainObject } from '../../support/index.js';

/** The everyday spellings of a format. It matches only what validator.js accepts, and leaves the rest to that. */
interface TextFormat {
  readonly pattern: RegExp;
  /** Longer text is left to validator.js, so the pattern need not limit the length of a format's parts. */
  readonly longest: number;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each validator has its own arguments.
type FormatMaker = (argument: any, accepts: (sample: string) => boolean) => TextFormat | undefined;

// V8 matches a repeated character class three times as fast as one with `{n}`.
const hex = (count: number): string => '[0-9a-fA-F]'.repeat(count);
const format = (source: string, longest: number): TextFormat => ({ pattern: new RegExp(`^${source}$`), longest });

// In each pattern the next character decides how to go on, so backtracking takes linear time.
const LABEL = '[a-zA-Z0-9]+(?:-+[a-zA-Z0-9]+)*';
const HOST = `(?:${LABEL}\\.)+[a-zA-Z]{2,}`;
const LONGEST_LABEL = 63;
const OCTET = '(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
// 29 February needs the year, and under `strict` validator.js misreads a year below 1000.
const DAY =
  '[1-9]\\d\\d\\d-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)';
const MINUTE = '(?:[01]\\d|2[0-3]):[0-5]\\d';
const TIME = `T${MINUTE}:[0-5]\\d(?:\\.\\d+)?`;
const ZONE = `(?:Z|[+-]${MINUTE})`;

const EMAIL = format(`[\\w+'-]+(?:\\.[\\w+'-]+)*@${HOST}`, LONGEST_LABEL);
const URL = format(`https?://(?=[^/?#]{1,${LONGEST_LABEL}}(?:[/?#]|$))${HOST}(?:[/?#][\\w./?#&=%+,;~-]*)?`, 2000);
const IP_V4 = format(`${OCTET}\\.${OCTET}\\.${OCTET}\\.${OCTET}`, 15);
const ISO_8601 = format(`${DAY}(?:${TIME}${ZONE}?)?`, 40);
const RFC_3339 = format(`${DAY}${TIME}${ZONE}`, 40);
const DIGITS = format('\\d+', 400);
const DECIMAL = format('[+-]?\\d+(?:\\.\\d+)?', 400);
const BOOLEAN = format('(?:true|false|1|0)', 5);

const makers: Partial<Record<BuiltIn, FormatMaker>> = {
  isUuid(_, accepts) {
    // Which versions pass depends on the decorator's argument, and on the release of validator.js.
    const versions = [...'12345678'].filter((digit) => accepts(`0a1b2c3d-4e5f-${digit}a7b-8c9d-0e1f2a3b4c5d`)).join('');
    return versions ? format(`${hex(8)}-${hex(4)}-[${versions}]${hex(3)}-[89abAB]${hex(3)}-${hex(12)}`, 36) : undefined;
  },
  isEmail: (options) => (hasOnly(options, /^(allow_|require_tld$|ignore_max_length$)/) ? EMAIL : undefined),
  isUrl: (options) => (hasOnly(options, /^require_(tld|protocol|valid_protocol|host)$/) ? URL : undefined),
  isIp: (_, accepts) => (accepts('192.0.2.1') ? IP_V4 : undefined),
  isIso8601: () => ISO_8601,
  isDateString: () => ISO_8601,
  isRFC3339: () => RFC_3339,
  isNumberString: (options) => (hasOnly(options, /^$/) ? DECIMAL : DIGITS),
  isBooleanString: () => BOOLEAN,
};

/** The fast check of a rule that demands a format, where its options leave the everyday spellings valid. */
export function textFormatOf({ builtIn, author, constraints, validator }: Rule): TextFormat | undefined {
  const accepts = (value: string): boolean =>
    validator().validate(value, { value, constraints, targetName: '', object: {}, property: '' }) === true;
  const make = builtIn && makers[builtIn];
  return make && author() === 'class-validator' ? make(constraints?.[0], accepts) : undefined;
}

/** Whether a validator was given no options but those that cannot refuse an everyday spelling. */
function hasOnly(options: unknown, allowedNames: RegExp): boolean {
  return (
    options === undefined || (isPlainObject(options) && Object.keys(options).every((key) => allowedNames.test(key)))
  );
}
