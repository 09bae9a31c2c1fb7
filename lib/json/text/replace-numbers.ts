const [QUOTE, BACKSLASH] = [34, 92];

/**
 * Valid JSON with some of its numbers replaced, or nothing where none is.
 *
 * @param hint - A global pattern that ends inside each number of interest. It may match inside strings too.
 * @param isWanted - Is called before strings are ruled out, so it may get digits from inside one.
 */
export function replaceNumbers(
  json: string,
  hint: RegExp,
  isWanted: (number: string) => boolean,
  replace: (number: string) => string,
): string | undefined {
  // A hint may need a character before the digits.
  const text = /^\d/.test(json) ? ` ${json}` : json;
  let replaced = '';
  let copied = 0;
  // No string is open before this place.
  let outside = 0;
  for (hint.lastIndex = 0; hint.test(text);) {
    let start = hint.lastIndex - 1;
    let end = start;
    while (isPartOfNumber(text[start - 1])) start--;
    while (isPartOfNumber(text[end])) end++;
    hint.lastIndex = end;
    const number = text.slice(start, end);
    if (!isWanted(number)) continue;
    outside = skipStrings(text, outside, start);
    if (outside > start) continue;
    replaced += text.slice(copied, start) + replace(number);
    copied = end;
  }
  return copied === 0 ? undefined : replaced + text.slice(copied);
}

function isPartOfNumber(character: string | undefined): boolean {
  return character !== undefined && '0123456789.eE+-'.includes(character);
}

/** Goes from a place outside any string to `goal`, or to the end of the string that `goal` is in. */
function skipStrings(text: string, from: number, goal: number): number {
  let at = from;
  for (; at < goal; at++) {
    if (text.charCodeAt(at) !== QUOTE) continue;
    for (at++; text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
  }
  return at;
}
