/** `open` and `close` include the `${` and `}` of a template. `literal` is a string, number or pattern. */
export type TokenKind = 'word' | 'literal' | 'open' | 'close' | 'sign';

/** Words after which an operand begins. */
export const operatorWords: ReadonlySet<string> = new Set(
  `as await case delete do else extends in instanceof keyof new of return satisfies throw typeof void yield`.split(
    ' ',
  ),
);

const isWordPart = (code: number): boolean =>
  (code >= 97 && code <= 122) ||
  (code >= 65 && code <= 90) ||
  (code >= 48 && code <= 57) ||
  code === 95 ||
  code === 36 ||
  code > 160;

/**
 * Splits source into tokens in one pass and with no recursion, so it is safe on text that would overflow a
 * parser's stack. Without a grammar it can misread JSX text, or a pattern after `)`, so it never decides what a
 * program means.
 */
export class Tokens {
  kind: TokenKind = 'sign';
  /** The word or the one sign. Empty for a literal. */
  value: string = '';
  start: number = 0;
  end: number = 0;
  startsLine: boolean = false;
  followsOperand: boolean = false;
  readonly #text: string;
  readonly #hasJsx: boolean;
  /** For each open brace, whether a template goes on after it. */
  readonly #braces: boolean[] = [];
  #isInTemplate = false;

  constructor(text: string, hasJsx: boolean) {
    this.#text = text;
    this.#hasJsx = hasJsx;
  }

  /** Moves to the next token, if there is one. */
  next(): boolean {
    const text = this.#text;
    const { kind, value } = this;
    this.followsOperand =
      kind === 'word' ? !operatorWords.has(value) : kind === 'sign' ? this.#isPostfix() : kind !== 'open';
    this.startsLine = false;
    if (this.#isInTemplate) return this.#template((this.start = this.end));

    const start = (this.start = this.#skipSpace(this.end));
    if (start >= text.length) return false;
    if (isWordPart(text.charCodeAt(start))) {
      let end = start + 1;
      while (isWordPart(text.charCodeAt(end))) end++;
      const isProperty = value === '.' && text[start - 2] !== '.';
      return isProperty ? this.#take('literal', '', end) : this.#take('word', text.slice(start, end), end);
    }

    const sign = text[start]!;
    switch (sign) {
      case '`':
        return this.#template(start + 1);
      case '"':
      case "'":
        return this.#quoted(sign);
      case '/': {
        const endsTag = this.#hasJsx && (value === '<' || text[start + 1] === '>');
        return this.followsOperand || endsTag ? this.#take('sign', sign, start + 1) : this.#quoted(sign);
      }
      case '{':
        this.#braces.push(false);
        return this.#take('open', sign, start + 1);
      case '}':
        this.#isInTemplate = this.#braces.pop() ?? false;
        return this.#take('close', sign, start + 1);
      case '(':
      case '[':
        return this.#take('open', sign, start + 1);
      case ')':
      case ']':
        return this.#take('close', sign, start + 1);
      default:
        return this.#take('sign', sign, start + 1);
    }
  }

  /** Whether the current sign ends an operand, as in `a!` and `a++`. */
  #isPostfix(): boolean {
    const { value, start } = this;
    if (value === '!') return this.followsOperand && !this.startsLine;
    return (value === '+' || value === '-') && this.#text[start - 1] === value;
  }

  #take(kind: TokenKind, value: string, end: number): true {
    this.kind = kind;
    this.value = value;
    this.end = end;
    return true;
  }

  #skipSpace(from: number): number {
    const text = this.#text;
    for (let at = from; ;) {
      const code = text.charCodeAt(at);
      if (code <= 32 || code === 160) {
        this.startsLine ||= code === 10;
        at++;
      } else if (code === 47 && (text[at + 1] === '/' || text[at + 1] === '*')) {
        const isLine = text[at + 1] === '/';
        const end = text.indexOf(isLine ? '\n' : '*/', at + 2);
        at = end < 0 ? text.length : isLine ? end : end + 2;
      } else return at;
    }
  }

  /** A string or a pattern. One that does not end on its line is an apostrophe in JSX text, or a division. */
  #quoted(quote: string): true {
    const text = this.#text;
    let isInClass = false;
    for (let at = this.start + 1; at < text.length && text[at] !== '\n'; at++) {
      const each = text[at];
      if (each === '\\') at += text[at + 1] === '\r' ? 2 : 1;
      else if (each === quote && !isInClass) return this.#take('literal', '', at + 1);
      else if (quote === '/' && (each === '[' || each === ']')) isInClass = each === '[';
    }
    return this.#take('sign', quote, this.start + 1);
  }

  #template(from: number): true {
    const text = this.#text;
    this.#isInTemplate = false;
    let at = from;
    for (; at < text.length && text[at] !== '`'; at++) {
      if (text[at] === '\\') at++;
      else if (text[at] === '$' && text[at + 1] === '{') {
        this.#braces.push(true);
        return this.#take('open', '${', at + 2);
      }
    }
    return this.#take('literal', '', at + 1);
  }
}
