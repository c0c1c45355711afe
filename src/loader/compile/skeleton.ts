import { Tokens } from './tokens.js';

/**
 * The text with blanks between the braces that hold nothing to lower. Handing a syntax tree over from swc takes
 * three times as long as compiling, and most of a file is the bodies of methods. Type metadata needs
 * constructors and the declarations of types too.
 */
export function skeletonOf(text: string, keepsTypes: boolean): string {
  const tokens = new Tokens(text, false);
  const braces: { start: number; mayBeBlank: boolean; holdsStatic: boolean }[] = [];
  const blanks: [start: number, end: number][] = [];
  let declaresType = false;
  let lastKept = -1;
  // Found in the text and not among the tokens, so that a misread token cannot hide one.
  const kept = keepsTypes ? /@|\b(?:accessor|constructor|static)\b/g : /@|\b(?:accessor|abstract|static)\b/g;
  let nextKept = kept.exec(text)?.index ?? Infinity;

  while (tokens.next()) {
    const { value, start, end } = tokens;
    for (; nextKept < start; nextKept = kept.exec(text)?.index ?? Infinity) lastKept = nextKept;
    if (value === 'enum' || value === 'interface' || value === 'type') declaresType = keepsTypes;
    else if (value === 'static' && braces.length > 0) braces.at(-1)!.holdsStatic = true;
    else if (value === '{' || value === '${') {
      braces.push({ start: end, mayBeBlank: value === '{' && !declaresType, holdsStatic: false });
      declaresType = false;
    } else if (value === '}' && braces.length > 0) {
      const brace = braces.pop()!;
      const isBlank = brace.mayBeBlank && lastKept < brace.start;
      // Lowering a static member rewrites `this` and private names, wherever in the class they stand.
      while ((isBlank || brace.holdsStatic) && (blanks.at(-1)?.[0] ?? -1) >= brace.start) blanks.pop();
      if (isBlank) blanks.push([brace.start, start]);
    }
  }

  let [skeleton, copied] = ['', 0];
  for (const [start, end] of blanks) {
    skeleton += text.slice(copied, start) + ' '.repeat(end - start);
    copied = end;
  }
  return skeleton + text.slice(copied);
}
