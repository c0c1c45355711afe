// Nothing at run time tells whether a subclass has a constructor, or what that hands to its base, but the
// class's source. It is read here as tokens and brackets: a browser loads this for any subclass, and a
// whole parser is as large as all of plugwell.

/** A token, or what stands between two brackets, led by the opening one. */
type Syntax = string | Syntax[];

/** How a constructor hands its arguments on, as in `constructor(a, ...rest) { super(b, c, ...rest) }`. */
export interface Forwarding {
  /** How many it keeps for itself: 1. */
  readonly kept: number;
  /** How many it puts in front of the others: 2. */
  readonly added: number;
}

export const forwardsAll: Forwarding = { kept: 0, added: 0 };

const anyToken =
  /(\s+|\/\/.*|\/\*[^]*?\*\/)|"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'|[\p{ID_Continue}$#\\]+|\.\.\.|\+\+|--|[^]/uy;
const restOfRegExp = /(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[\n])+\//y;
const restOfTemplate = /(?:\\[^]|[^\\])*?(?:`|\$\{)/y;
const beforeAValue =
  /^(?:[^\p{ID_Continue}$`]|\.\.\.|await|case|delete|do|else|in|instanceof|new|of|return|throw|typeof|void|yield)$/u;

/** How the class with this source forwards its arguments to its base, or `undefined` if it does not. */
export function forwardingIn(source: string, requiredParameters: number): Forwarding | undefined {
  if (!source.includes('constructor')) return forwardsAll;
  const members = parse(source).at(-1) as Syntax[];
  const at = members.findIndex(
    (each, index) =>
      isAnyOf(each, 'constructor', '"constructor"', "'constructor'") &&
      !isAnyOf(members[index - 1], 'static', 'function', 'get', 'set', 'async', '*', '.') &&
      isGroup(members[index + 1], '(') &&
      isGroup(members[index + 2], '{'),
  );
  if (at < 0) return forwardsAll;

  const [parameters, body] = members.slice(at + 1) as [Syntax[], Syntax[]];
  const rest = parameters.includes('...') ? parameters.at(-1)! : requiredParameters === 0 && 'arguments';
  if (!rest || !mentions(body, rest)) return undefined;
  const passed = argumentsOfSuper(body) ?? body;
  if (!passed.includes('...') && !mentions(passed, rest)) return undefined;
  return { kept: commasBeforeSpread(parameters), added: commasBeforeSpread(passed) };
}

/** Searches breadth first, because a deeper call may be that of a class within the constructor. */
function argumentsOfSuper(body: Syntax[]): Syntax[] | undefined {
  const groups = [body];
  for (const group of groups) {
    for (const [index, each] of group.entries()) {
      if (isGroup(each, '(') && group[index - 1] === 'super') return each;
      if (Array.isArray(each)) groups.push(each);
    }
  }
  return undefined;
}

function commasBeforeSpread(list: Syntax[]): number {
  return list.slice(0, list.indexOf('...') + 1).filter((each) => each === ',').length;
}

function mentions(syntax: Syntax, name: Syntax): boolean {
  return syntax === name || (Array.isArray(syntax) && syntax.some((each) => mentions(each, name)));
}

function isGroup(syntax: Syntax | undefined, bracket: string): syntax is Syntax[] {
  return Array.isArray(syntax) && syntax[0] === bracket;
}

function isAnyOf(syntax: Syntax | undefined, ...tokens: string[]): boolean {
  return tokens.includes(syntax as string);
}

/** Drops comments, and leaves a backtick in place of each template and regular expression. */
function parse(source: string): Syntax[] {
  const outer: Syntax[][] = [];
  let group: Syntax[] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(source);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const open = (bracket: string): void => {
    outer.push(group);
    group.push((group = [bracket]));
  };
  const continueTemplate = (): void => {
    if (take(restOfTemplate)?.[0].endsWith('{')) open('${');
    else group.push('`');
  };

  for (let match; (match = take(anyToken));) {
    const [token, blank] = match;
    if (blank) continue;
    if (isAnyOf(token, '(', '[', '{')) open(token);
    else if (isAnyOf(token, ')', ']', '}')) {
      const [bracket] = group;
      group = outer.pop() ?? group;
      if (bracket === '${') continueTemplate();
    } else if (token === '`') continueTemplate();
    else group.push(token === '/' && expectsValue(group) && take(restOfRegExp) ? '`' : token);
  }
  return outer[0] ?? group;
}

/** Whether a slash after these tokens opens a regular expression, and does not divide. */
function expectsValue(group: Syntax[]): boolean {
  const [last, before] = [group.at(-1)!, group.at(-2)];
  if (typeof last === 'string') return last === '${' || (beforeAValue.test(last) && before !== '.');
  return last[0] === '{' || (isAnyOf(before, 'if', 'for', 'while') && group.at(-3) !== '.');
}
