import { type AnyNode, type CallExpression, parseExpressionAt, type Token } from 'acorn';
import {
  type AnyClass,
  type AnyFunction,
  DefinitionError,
  isObject,
  lineage,
  nameOf,
  perClass,
} from '../support/index.js';

// The only file that reads compiled source. It reads syntax trees, so comments and strings have no say.

/** What the source of one class shows, and no decorator does. Its base classes are not included. */
export interface ClassSource {
  /** The instance fields that it defines, natively or through a compiler's helper. */
  readonly defined: readonly string[];
  /** The keys that its instance code assigns with `this.key =`. */
  readonly assigned: readonly string[];
  /** The keys whose every initializer and assignment makes its value without `this`. */
  readonly madeWithoutThis: ReadonlySet<string>;
  /** Whether it reads or writes a `#private` member. */
  readonly usesPrivateMembers: boolean;
  /** Whether its constructor calls `Object.assign(this, …)`, and so may set any key. */
  readonly assignsAnyKey: boolean;
  /** Whether its constructor works without its one parameter, as `constructor(fields?: Partial<Line>)` does. */
  readonly onlyCopiesFields: boolean;
  /** Whether its constructor gives `super` arguments of its own, and does not just pass on `...args`. */
  readonly suppliesSuperArguments: boolean;
}

// The helpers into which TypeScript, SWC, Babel and esbuild turn fields for targets before ES2022. Bundlers add affixes.
const DEFINE_HELPER = /^_\w*define_?property|^__publicField/i;
const PRIVATE_HELPER = /^_\w*class_?private_?field/i;

const PARSING = {
  ecmaVersion: 'latest',
  // The class is parsed without the module and the classes around it.
  allowImportExportEverywhere: true,
  allowAwaitOutsideFunction: true,
  allowSuperOutsideMethod: true,
  checkPrivateFields: false,
} as const;

const textOf = (code: AnyClass | AnyFunction): string => Function.prototype.toString.call(code);

/** Whether the engine shows no source for a function: a built-in one, a bound one or a proxy. */
export function isNative(code: AnyClass | AnyFunction): boolean {
  return textOf(code).endsWith('{ [native code] }');
}

/** Reads the source of a class, once. One without source, such as a built-in, shows nothing. */
export const classSourceOf = perClass((target): ClassSource => {
  const root = parseClass(target);
  const members = root?.type === 'ClassExpression' ? root.body.body : [];
  const instanceMembers = members.filter((member) => member.type !== 'StaticBlock' && !member.static);
  const code = root?.type === 'FunctionExpression' ? nodesIn([root.body]) : nodesIn(instanceMembers);
  const constructor = members.find((member) => member.type === 'MethodDefinition' && member.kind === 'constructor');
  const inConstructor = nodesIn(constructor ? [constructor] : []);
  const [definitions, assignments] = [code.flatMap(definitionIn), code.flatMap(assignmentIn)];
  const writes = [...definitions, ...assignments].filter(({ value }) => value);
  const variables = variablesWithThis(code);
  const madeWithThis = new Set(
    writes.filter(({ value }) => mentionsThis(value as AnyNode, variables)).map(({ key }) => key),
  );
  return {
    defined: definitions.map(({ key }) => key),
    assigned: assignments.map(({ key }) => key),
    madeWithoutThis: new Set(writes.map(({ key }) => key).filter((key) => !madeWithThis.has(key))),
    usesPrivateMembers: nodesIn(root ? [root] : [], () => true).some(isPrivateAccess),
    assignsAnyKey: inConstructor.some(isAssignToThis),
    onlyCopiesFields: onlyCopiesFields(inConstructor),
    suppliesSuperArguments: inConstructor.some(
      (node) =>
        node.type === 'CallExpression' && node.callee.type === 'Super' && node.arguments[0]?.type !== 'SpreadElement',
    ),
  };
});

/** Throws as {@link classSourceOf} would, at half its cost. */
export const checkClassSource = perClass((target) => parseClass(target) !== undefined);

/** The fields that a class and its base classes define. It reads no decorator, so a static initializer may ask. */
export const definedKeysOf = perClass(
  (target): ReadonlySet<string> => new Set(lineage(target).flatMap((owner) => classSourceOf(owner).defined)),
);

/** Whether a function mentions `this`, or the `_this` that compilers write for it in an arrow function. */
export function usesThis(method: AnyFunction): boolean {
  return textOf(method).includes('this') && tokensOf(method).some((token) => token === 'this' || token === '_this');
}

// By text, since one piece of source makes many closures: each instance's method, or each `@IsOptional`'s condition.
const tokensByText = new Map<string, readonly string[]>();

/** The tokens of a function or a method, without comments and white space. None where it has no source. */
export function tokensOf(code: AnyFunction): readonly string[] {
  const text = textOf(code);
  let tokens = tokensByText.get(text);
  if (!tokens) tokensByText.set(text, (tokens = tokenize(text)));
  return tokens;
}

function tokenize(source: string): readonly string[] {
  // A method is no expression by itself. Only a parser can tell a regular expression from a division.
  for (const [before, after] of [
    ['', ''],
    ['{', '}'],
    ['class{', '}'],
  ] as const) {
    const text = `function(){(${before}${source}${after})}`;
    const tokens: Token[] = [];
    try {
      parseExpressionAt(text, 0, { ...PARSING, onToken: tokens });
    } catch {
      continue;
    }
    const [first, last] = [text.indexOf('{(') + 2 + before.length, text.length - 2 - after.length];
    return tokens.filter(({ start }) => start >= first && start < last).map(({ start, end }) => text.slice(start, end));
  }
  return [];
}

/** Whether a function has `this.key` in its code. */
export function usesKeyOfThis(method: AnyFunction, key: string): boolean {
  return tokensOf(method).some((token, at, all) => token === 'this' && all[at + 1] === '.' && all[at + 2] === key);
}

/** Whether a function can see its arguments. Its `length` counts neither a default nor a rest parameter. */
export function takesArguments(code: AnyFunction): boolean {
  if (code.length > 0) return true;
  // An arrow function has no `arguments` of its own, and parsing each `() => Line` would slow a service's start.
  if (/^\(\) ?=>/.test(textOf(code))) return false;
  const tokens = tokensOf(code);
  const readsArguments = tokens.some((token, at) => token === 'arguments' && ['.', '['].includes(tokens[at + 1] ?? ''));
  return readsArguments || (tokens[tokens.indexOf('(') + 1] ?? ')') !== ')';
}

/** Whether two functions were written alike. Their closures may differ. */
export function haveSameSource(a: AnyFunction, b: AnyFunction): boolean {
  return textOf(a) === textOf(b);
}

function parseClass(target: AnyClass): AnyNode | undefined {
  const text = textOf(target);
  // Code that was shipped as bytecode has blanks for its source.
  if (isNative(target) || !(text.startsWith('class') || text.startsWith('function'))) return undefined;
  try {
    return parseExpressionAt(text, 0, PARSING);
  } catch (cause) {
    throw new DefinitionError(
      'CLASS_UNREADABLE',
      `The fields of ${nameOf(target)} cannot be read, since acorn cannot parse its source. Update acorn, or compile for an older target.`,
      { cause },
    );
  }
}

/** Some nodes and all below them, in the order of the source. By default it stops where `this` means another object. */
function nodesIn(roots: readonly AnyNode[], enters = keepsThis): AnyNode[] {
  const nodes: AnyNode[] = [];
  const pending = [...roots].reverse();
  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node);
    if (!enters(node)) continue;
    const children: AnyNode[] = [];
    for (const part of Object.values(node)) {
      if (Array.isArray(part)) for (const member of part) if (isNode(member)) children.push(member);
      if (isNode(part)) children.push(part);
    }
    while (children.length > 0) pending.push(children.pop() as AnyNode);
  }
  return nodes;
}

function isNode(candidate: unknown): candidate is AnyNode {
  return isObject(candidate) && 'type' in candidate;
}

/** A nested `function` is entered, since compilers wrap the body of an async method in one. */
function keepsThis(node: AnyNode): boolean {
  if (node.type === 'Property') return node.value.type !== 'FunctionExpression';
  return node.type !== 'ClassExpression' && node.type !== 'ClassDeclaration';
}

function mentionsThis(expression: AnyNode, variables: ReadonlySet<string>): boolean {
  const isThis = (node: AnyNode): boolean =>
    node.type === 'ThisExpression' || node.type === 'Super' || (node.type === 'Identifier' && variables.has(node.name));
  return nodesIn([expression], () => true).some(isThis);
}

/** The local variables whose values are made with `this`, as in `const self = this`. */
function variablesWithThis(code: readonly AnyNode[]): Set<string> {
  const variables = new Set<string>();
  for (const node of code) {
    const isLocal = node.type === 'AssignmentExpression' && node.left.type !== 'MemberExpression';
    const isDeclaration = node.type === 'VariableDeclarator' || node.type === 'FunctionDeclaration';
    const pattern = isLocal ? node.left : isDeclaration ? node.id : undefined;
    if (!pattern || !mentionsThis(node, variables)) continue;
    for (const name of nodesIn([pattern])) if (name.type === 'Identifier') variables.add(name.name);
  }
  return variables;
}

/** A key of the instance, and the expression that is written to it, if any. */
interface Write {
  readonly key: string;
  readonly value?: AnyNode | null | undefined;
}

function definitionIn(node: AnyNode): Write[] {
  if (node.type === 'PropertyDefinition') {
    const key = node.key.type === 'Identifier' && !node.computed ? node.key.name : literalOf(node.key);
    return key === undefined ? [] : [{ key, value: node.value }];
  }
  if (node.type !== 'CallExpression' || node.arguments[0]?.type !== 'ThisExpression') return [];
  const [, name, value] = node.arguments;
  const key = name && literalOf(name);
  const isField = callsHelper(node, DEFINE_HELPER) || (callsObject(node, 'defineProperty') && describesField(value));
  return key !== undefined && isField ? [{ key, value }] : [];
}

/** Whether a descriptor is the one that TypeScript writes for a field. */
function describesField(descriptor: AnyNode | undefined): boolean {
  const entries = descriptor?.type === 'ObjectExpression' ? descriptor.properties : [];
  return ['enumerable', 'configurable', 'writable'].every((flag, at) => {
    const entry = entries[at];
    return entry?.type === 'Property' && isIdentifier(entry.key, flag) && literalOf(entry.value) === 'true';
  });
}

function assignmentIn(node: AnyNode): Write[] {
  if (node.type !== 'AssignmentExpression' || !['=', '??=', '||='].includes(node.operator)) return [];
  const { left, right } = node;
  const isOfThis = left.type === 'MemberExpression' && left.object.type === 'ThisExpression' && !left.computed;
  return isOfThis && left.property.type === 'Identifier' ? [{ key: left.property.name, value: right }] : [];
}

function isPrivateAccess(node: AnyNode): boolean {
  if (node.type === 'MemberExpression') return node.property.type === 'PrivateIdentifier';
  return node.type === 'CallExpression' && callsHelper(node, PRIVATE_HELPER);
}

function isAssignToThis(node: AnyNode): node is CallExpression {
  return node.type === 'CallExpression' && callsObject(node, 'assign') && node.arguments[0]?.type === 'ThisExpression';
}

/** Any other use of the parameter, or of `this`, may derive something from fields that are not there yet. */
function onlyCopiesFields(nodes: readonly AnyNode[]): boolean {
  const [constructor] = nodes;
  const [parameter, ...others] = constructor?.type === 'MethodDefinition' ? constructor.value.params : [];
  if (parameter?.type !== 'Identifier' || others.length > 0) return false;
  const isParameter = (node: AnyNode | undefined): boolean => node !== parameter && isIdentifier(node, parameter.name);
  const keys = new Set(nodes.flatMap(keyNamesIn));
  const safe = new Set(nodes.flatMap((node) => safeUsesIn(node, isParameter)));
  const uses = nodes.filter((node) => node.type === 'ThisExpression' || (isParameter(node) && !keys.has(node)));
  return uses.some(isParameter) && uses.every((use) => safe.has(use));
}

/** The operands of a node that may be the absent parameter, or the unfinished `this`. */
function safeUsesIn(node: AnyNode, isParameter: (node: AnyNode | undefined) => boolean): readonly AnyNode[] {
  if (isAssignToThis(node)) return node.arguments.length === 2 && isParameter(node.arguments[1]) ? node.arguments : [];
  if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
    return assignmentIn(node).length > 0 ? [node.left.object] : [];
  }
  if (node.type === 'IfStatement') return [node.test].filter(isParameter);
  if (node.type === 'LogicalExpression' && node.operator !== '||') return [node.left].filter(isParameter);
  return node.type === 'MemberExpression' && node.optional ? [node.object].filter(isParameter) : [];
}

/** The identifiers of a node that name a property, and so are no variables. */
function keyNamesIn(node: AnyNode): AnyNode[] {
  if (node.type === 'MemberExpression') return node.computed ? [] : [node.property];
  return node.type === 'Property' && !node.computed && !node.shorthand ? [node.key] : [];
}

/** Whether a call is of a helper, as in `helper(…)`, `helper._(…)` or `(0, tslib.helper)(…)`, and not of a method of `this`. */
function callsHelper({ callee }: CallExpression, helper: RegExp): boolean {
  const called = callee.type === 'SequenceExpression' ? callee.expressions.at(-1) : callee;
  const parts = called?.type === 'MemberExpression' ? [called.object, called.property] : [called];
  return parts.every((part) => part?.type === 'Identifier') && parts.some(({ name }) => helper.test(name));
}

function callsObject({ callee }: CallExpression, method: string): boolean {
  return (
    callee.type === 'MemberExpression' && isIdentifier(callee.object, 'Object') && isIdentifier(callee.property, method)
  );
}

function isIdentifier(node: AnyNode | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}

function literalOf(node: AnyNode): string | undefined {
  return node.type === 'Literal' ? String(node.value) : undefined;
}
