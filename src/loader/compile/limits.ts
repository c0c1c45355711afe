import { SourceError, positionAt } from '../../files/read-source.js';
import { hasJsx } from './request.js';
import { Tokens, operatorWords } from './tokens.js';

/** swc takes about 50 times a file's size in memory. */
const largestMegabytes = 8;
/**
 * swc recurses on the native stack, and an overflow there ends the process. In the 4 MB of a worker it survives
 * twice this depth, in every form that was tried.
 */
const deepest = 2500;
/** What a bracket adds to the depth, where an operator adds 1. */
const nesting = 5;

export function checkSize(file: string, text: string): void {
  if (text.length <= largestMegabytes * 2 ** 20) return;
  const problem = `The file is larger than the ${largestMegabytes} MB that plugwell compiles`;
  throw Object.assign(new SourceError(problem, file, '1'), {
    cure: 'Split it, move its data to a JSON file, or compile it to JavaScript beforehand.',
  });
}

export function tooDeep(file: string, position: string): SourceError {
  const problem = `An expression is deeper than plugwell compiles: the limit is ${deepest / nesting} nested brackets or ${deepest} chained operators`;
  return Object.assign(new SourceError(problem, file, position), {
    cure: 'Split it into several statements, or join an array of its parts.',
  });
}

/** The depth of what stands between one pair of brackets. */
class Level {
  /** The operators of the current expression. */
  chain = 0;
  /** The depth of the deepest brackets in it. */
  inner = 0;
  /** Open type arguments and JSX elements, which go on past a comma. */
  angles = 0;
  /** The branches of the current `if`, which go on past a semicolon. */
  branches = 0;
  deepest = 0;

  get depth(): number {
    return this.chain + this.inner + this.angles * nesting + this.branches;
  }

  endExpression(): void {
    this.chain = this.inner = 0;
  }
}

/** Refuses text whose syntax tree may be too deep for swc, without building that tree. */
export function checkDepth(file: string, text: string): void {
  const isJsx = hasJsx(file);
  const tokens = new Tokens(text, isJsx);
  const outer: Level[] = [];
  let level = new Level();
  for (let previous = ''; tokens.next(); previous = tokens.value) {
    const { kind, value } = tokens;
    const beginsStatement = tokens.followsOperand && (tokens.startsLine || previous === '}');
    if (kind === 'open') {
      if (value !== '${') level.chain++;
      outer.push(level);
      level = new Level();
    } else if (kind === 'close') {
      const inner = level.deepest + nesting - 1;
      level = outer.pop() ?? level;
      level.inner = Math.max(level.inner, inner);
    } else if (kind === 'sign') countSign(level, text, tokens.start, previous, isJsx);
    else if (value === 'else') {
      level.endExpression();
      level.branches++;
    } else if (operatorWords.has(value)) level.chain += 2;
    else {
      if (value === 'if' && previous !== 'else') level.branches = 0;
      if (beginsStatement && text[tokens.start - 1] !== '}') level.endExpression();
      if (value === 'const' || value === 'export' || value === 'function') level.angles = 0;
    }
    level.deepest = Math.max(level.deepest, level.depth);
    if (level.deepest > deepest || outer.length * nesting > deepest)
      throw tooDeep(file, positionAt(text, tokens.start));
  }
}

function countSign(level: Level, text: string, at: number, previous: string, isJsx: boolean): void {
  const [sign, next] = [text[at]!, text[at + 1]];
  if (sign === ',') level.endExpression();
  else if (sign === ';') {
    level.endExpression();
    // JSX text has semicolons too, though seldom at the end of a line.
    if (!isJsx || next === '\n' || next === '\r') level.angles = 0;
  } else if (isJsx && sign === '/' && (previous === '<' || next === '>')) {
    level.endExpression();
    level.angles = Math.max(0, level.angles - 1);
  } else if (sign === '<' && next !== '/') {
    const isOperator =
      previous === '<' || next === '<' || next === '=' || (next === ' ' && text[at - 1] === ' ');
    if (!isOperator) level.angles++;
    else level.chain += nesting;
  } else if (sign === '>' && previous === '=') level.chain += nesting - 1;
  else if (sign === '>' && !isJsx && level.angles > 0) level.angles--;
  // A union type of thousands of names is flat in the tree, and a chain of `|` takes little stack.
  else if (sign === '|') level.chain += 1 / 4;
  else if (sign !== '@' && (sign !== previous || '!~+-'.includes(sign))) level.chain++;
}
