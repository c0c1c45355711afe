interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

const lineBreak = /\r\n?|[\n\u2028\u2029]/g;

/** Changes to a text that leave every line where it was, so that a stack trace needs no source map of them. */
export class Edits {
  readonly #source: string;
  readonly #edits: Edit[] = [];

  constructor(source: string) {
    this.#source = source;
    if (source.startsWith('#!')) this.replace(0, 2, '//');
  }

  /** Neither the range nor the text may hold a line break. */
  replace(start: number, end: number, text: string): void {
    this.#edits.push({ start, end, text });
  }

  insert(at: number, text: string): void {
    this.replace(at, at, text);
  }

  /** Removes a statement, or the start of one. The semicolon ends whatever came before it. */
  erase(start: number, end: number): void {
    const blanks = this.#source.slice(start + 1, end).replace(/.+/g, (line) => ' '.repeat(line.length));
    this.replace(start, end, `;${blanks}`);
  }

  /** `header` goes before everything else, on the first line. */
  apply(header = ''): { code: string; shifts: number[] } {
    const source = this.#source;
    const edits = [{ start: 0, end: 0, text: header }, ...this.#edits];
    edits.sort((a, b) => a.start - b.start || a.end - b.end);

    const shifts: number[] = [];
    let [code, copied] = ['', 0];
    let [line, lineStart, nextLineStart, moved] = [1, 0, lineAfter(source, 0), 0];
    for (const { start, end, text } of edits) {
      code += source.slice(copied, start) + text;
      copied = end;
      if (text.length === end - start) continue;
      for (; nextLineStart <= start; line++, moved = 0) {
        lineStart = nextLineStart;
        nextLineStart = lineAfter(source, lineStart);
      }
      shifts.push(line, start - lineStart + moved + 1, text.length, end - start);
      moved += text.length - (end - start);
    }
    return { code: code + source.slice(copied), shifts };
  }
}

function lineAfter(source: string, offset: number): number {
  lineBreak.lastIndex = offset;
  return lineBreak.test(source) ? lineBreak.lastIndex : Infinity;
}
