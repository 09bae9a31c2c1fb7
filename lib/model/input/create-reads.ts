import type { AnyClass } from '../../support/index.js';

// An arrow function, a `function` or a method, up to the end of its only parameter.
const HEAD = String.raw`^(?:function\b\s*)?[\w$]*\s*\(\s*`;
const DESTRUCTURING = new RegExp(String.raw`${HEAD}\{([\w$\s,:]*)\}\s*\)`);
const NAMED = new RegExp(String.raw`${HEAD}([\w$]+)\s*\)|^([\w$]+)\s*=>`);
// What may follow a read: a sign that cannot begin an assignment or a call.
const AFTER_READ = String.raw`\s*(?:[,;.)]|[?|&]{2}(?!=)|\?[.\s]|[=!]==|\}(?!\s*=)|$)`;
const WITH_REST = new RegExp(String.raw`${HEAD}\{[\w$\s,:]*\.\.\.[\w$]+\s*\}\s*\)`);
const PASSING_ON = /^\(?\s*([\w$]+)\s*\)?\s*=>\s*(?:Object\.freeze\()?new ([\w$]+)\(\s*\1\s*\)\)?$/;
const PASSING_UP = /^constructor\s*\(\s*([\w$]+)\s*\)\s*\{\s*super\(\1\)/;
// Code that has none of these runs once, from its start to its end, and holds no comment and no text.
const DETOUR = /[^\w$\s.,:;=(){}[\]]|\)\s*\{|\b(?:if|for|while|do|try|break|class|delete)\b/;

/**
 * How a `create` uses its fields. `by name` is `({ id }) => …` or `(fields) => new Order(fields.id)`, to which getters
 * are as good as fields. `all` is sure to copy every one. `make` is sure to hand them to a function of that name.
 */
type FieldUse = 'by name' | 'all' | 'make' | 'unknown';

/** What the source of a variant's `create` shows, also through the constructors to which it passes the fields whole. */
export function fieldUseOf(create: (fields: never) => unknown, target: AnyClass): FieldUse {
  const source = Function.prototype.toString.call(create);
  // Compilers give a decorated class an alias, such as `Order_1`, for the places that name it before it exists.
  const built = PASSING_ON.exec(source)?.[2];
  const isPassedOn = built === target.name || built?.replace(/^_|_\d+$/g, '') === target.name.replace(/^_/, '');
  return isPassedOn ? useInConstructor(target) : useIn(source);
}

function useInConstructor(target: AnyClass): FieldUse {
  const [, own, ...others] = Function.prototype.toString.call(target).split(/(?=\bconstructor\s*\()/);
  if (own === undefined || others.length > 0) return 'unknown';
  if (!PASSING_UP.test(own)) return useIn(own);
  return useInConstructor(Object.getPrototypeOf(target) as AnyClass) === 'all' ? 'all' : useIn(own);
}

function useIn(source: string): FieldUse {
  if (WITH_REST.test(source)) return 'all';
  return readsOnlyByName(source) ? 'by name' : useAsWhole(source);
}

/** What becomes of the parameter where it first stands alone, if every call gets that far. */
function useAsWhole(source: string): FieldUse {
  const head = NAMED.exec(source);
  if (!head) return 'unknown';
  const body = source
    .slice(head[0].length)
    .replace(/^\s*=>/, '')
    .replace(/'[\w -]*'|"[\w -]*"/g, '0');
  const alone = new RegExp(String.raw`(?<![\w$])${parameterIn(head)}(?![\w$.])(\s*[,;)}])?`).exec(body);
  const before = body.slice(0, alone?.index).trimEnd();
  if (!alone?.[1] || DETOUR.test(before)) return 'unknown';
  // A spread, or the right side of `const { id, ...rest } =`.
  if (/\.\.\.(?:[\w$]+\s*\}\s*=)?$/.test(before)) return 'all';
  if (!before.endsWith(',')) return 'unknown';
  const callee = before.slice(0, lastOpenBracket(before) + 1);
  if (/(?<![\w$.])Object\.assign\($/.test(callee)) return 'all';
  return /(?<![\w$])make\)?\($/.test(callee) ? 'make' : 'unknown';
}

function lastOpenBracket(code: string): number {
  const open: number[] = [];
  for (const { 0: bracket, index } of code.matchAll(/[()[\]{}]/g)) {
    if ('([{'.includes(bracket)) open.push(index);
    else open.pop();
  }
  return open.at(-1) ?? -1;
}

/** The parameter's name, as a part of a pattern. */
function parameterIn(head: RegExpExecArray): string {
  return (head[1] ?? (head[2] as string)).replaceAll('$', '\\$');
}

function readsOnlyByName(source: string): boolean {
  if (/\b(arguments|eval|delete)\b|\\u|\+\+|--/.test(source)) return false;
  const pattern = DESTRUCTURING.exec(source);
  if (pattern) return !(pattern[1] as string).split(/[\s,:]+/).some((name) => name in Object.prototype);
  const head = NAMED.exec(source);
  if (!head) return false;
  const use = new RegExp(String.raw`(?<![\w$])${parameterIn(head)}(?![\w$])(?:\.([\w$]+)(?=${AFTER_READ}))?`, 'g');
  return [...source.slice(head[0].length).matchAll(use)].every(([, name]) => name && !(name in Object.prototype));
}
