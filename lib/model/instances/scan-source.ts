import { type AnyClass, perClass } from '../../support/index.js';

// Reads just enough JavaScript to find the fields and the constructor of one class.

const NAME = String.raw`[\w$\x80-\uffff]+`;
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>//.*|/\*[^]*?\*/)`,
    String.raw`(?<quote>["'])(?:\\[^]|(?!\k<quote>)[^\\])*\k<quote>`,
    // A slash begins a regular expression only where an operand is due.
    String.raw`/(?<=(?:[(,=:[!&|?{;>]|\breturn)\s*/)(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+/`,
    `${NAME}|[^]`,
  ].join('|'),
  'y',
);
// A template up to its end or its next substitution, from its start or from the end of a substitution.
const TEMPLATE_PART = /[`}](?:\\[^]|\$(?!\{)|[^\\`$])*(?:`|\$\{)|[^]/y;
const NATIVE_FIELD = new RegExp(String.raw`(?<=^|[;}])\s*(?:(${NAME})|["']([^"']*)["'])\s*(?=[=;]|$)`, 'g');
// What TypeScript, SWC, Babel and esbuild make of a field for targets before ES2022.
const LOWERED_FIELD =
  /(?:_define_?property\w*|__publicField)(?:\._|\.default)?\)?\(this, ?"([^"]*)"|Object\.defineProperty\(this, "([^"]*)", \{\s*enumerable: true,\s*configurable: true,\s*writable: true,/gi;
const ASSIGNMENT = new RegExp(String.raw`\bthis\.(${NAME})\s*(?:\?\?|\|\|)?=(?!=)`, 'g');

const CONSTRUCTOR = new RegExp(String.raw`^constructor\s*\(\s*(${NAME})\s*\)([^]*)`);

/** The compiled source of a class. */
export const sourceOf = (target: AnyClass): string => Function.prototype.toString.call(target);

/** The fields that the body of this very class defines, those that its code assigns, and whether its constructor may assign any. */
export const ownFieldsOf = perClass((target) => {
  const source = sourceOf(target);
  const names = (text: string, pattern: RegExp): string[] =>
    [...text.matchAll(pattern)].map(([, name, quoted]) => (name ?? quoted) as string);
  return {
    defined: [...names(outlineOf(source), NATIVE_FIELD), ...names(source, LOWERED_FIELD)],
    assigned: names(source, ASSIGNMENT),
    assignsAny: /\bObject\.assign\(\s*this\s*,/.test(constructorOf(source)),
  };
});

/** Whether a class's own constructor does nothing with its one parameter but copy fields from it, where it is given. */
export function onlyCopiesFields(target: AnyClass): boolean {
  const [, parameter, body] = CONSTRUCTOR.exec(constructorOf(sourceOf(target))) ?? [];
  if (parameter === undefined || body === undefined) return false;
  const name = String.raw`(?<![\w$.])${parameter.replaceAll('$', '\\$')}(?![\w$])`;
  const plainUses = String.raw`Object\.assign\(this, ?${name}\)|if ?\(${name}\)|${name} ?(?:\?[.?]|&&)`;
  // Any other use of `this` may derive something from fields that are not there yet.
  const rest = body.replace(new RegExp(plainUses, 'g'), ' ');
  return rest !== body && !new RegExp(String.raw`${name}|\bthis\b`).test(rest.replace(ASSIGNMENT, ' '));
}

/** The body of a class without comments, and with nothing between its inner brackets. */
function outlineOf(source: string): string {
  return bodyOf(source)
    .filter(({ depth }) => depth === 1)
    .map(({ text }) => text)
    .join('');
}

/** A class's own constructor without comments, or nothing where it has none. */
function constructorOf(source: string): string {
  const body = bodyOf(source);
  const start = body.findIndex(({ text, depth }) => depth === 1 && text === 'constructor');
  const end = body.findIndex(({ text, depth }, at) => at > start && depth === 1 && text === '}');
  return start < 0
    ? ''
    : body
        .slice(start, end + 1)
        .map(({ text }) => text)
        .join('');
}

/** The tokens of a class's body, each with the number of brackets around it. None where they cannot be made out. */
function bodyOf(source: string): { text: string; depth: number }[] {
  let body: ReturnType<typeof bodyOf> = [];
  const open: string[] = [];
  for (let at = /^class\b/.test(source) ? 0 : source.length; at < source.length;) {
    const isTemplate = source[at] === '`' || (source[at] === '}' && open.at(-1) === '${');
    const pattern = isTemplate ? TEMPLATE_PART : TOKEN;
    pattern.lastIndex = at;
    const { 0: text, groups } = pattern.exec(source) as RegExpExecArray;
    at += text.length;
    if (')]}'.includes(text.charAt(0)) && open.pop() === undefined) return [];
    if (open.length > 0 && !groups?.comment) body.push({ text, depth: open.length });
    if (isTemplate && text.endsWith('${')) open.push('${');
    // The body is the last pair of brackets, after any in the `extends` clause.
    else if ('([{'.includes(text) && open.push(text) === 1) body = [];
  }
  return open.length === 0 ? body : [];
}
