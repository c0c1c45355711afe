import { probe } from '../catalog/foreign.js';
import { loadLibrary } from '../files/libraries.js';
import { readSource } from '../files/read-source.js';
import type { Resolver } from './resolver.js';

type Lexed = ReturnType<ReturnType<typeof loadLibrary<'es-module-lexer'>>['parse']>;

export interface Mention {
  readonly specifier: string;
  readonly how: 'import' | 'require';
  /** It is a call of `import()` or `require()`, and so is followed only while the file runs. */
  readonly isCall?: boolean;
  readonly hasAttributes?: boolean;
}

export interface Mentions {
  readonly mentions: readonly Mention[];
  /** Whether it may also import or require something that its text does not name. */
  readonly isComputed: boolean;
  readonly exportsThen?: true;
}

/** The lexer knows TypeScript's `import a = require('a')` as it stands. */
const requireWord =
  /\b(?:module\.)?require(?=\s*(?:\(|\/[*/]))(?<!(?<!export )\bimport\s+(?:type\s+)?[\w$]+\s*=\s*require)/g;

/** The files that a file's text imports or requires by a literal name. What cannot be resolved is left out. */
export function importsOf(file: string, resolver: Resolver): string[] {
  return mentionsIn(file).mentions.flatMap(
    ({ specifier, how }) => resolver.fileOf(specifier, file, how) ?? [],
  );
}

export function mentionsIn(file: string): Mentions {
  try {
    return mentionsInText(readSource(file), file.endsWith('x'));
  } catch {
    return { mentions: [], isComputed: false };
  }
}

/**
 * The lexer tells code from comments, strings and regular expressions, but looks only for `import`. So each
 * `require` is respelt as an `import` of the same length, and counts if the lexer then finds it.
 */
export function mentionsInText(text: string, hasJsx: boolean = false): Mentions {
  const code = hasJsx ? withoutJsxText(text) : text;
  const { imports, exports, isWhole } = lex(
    code.replaceAll(requireWord, (word) => 'import'.padEnd(word.length)),
  );
  if (!isWhole && !hasJsx) return mentionsInText(text, true);

  const mentions: Mention[] = [];
  let isComputed = !isWhole || code.includes('createRequire');
  for (const each of imports) {
    if (each.type === 'import-meta') continue;
    const hasAttributes = each.attributesStart >= 0;
    if (each.type !== 'dynamic') {
      const how = code
        .slice(each.importStart, each.start - 1)
        .trimEnd()
        .endsWith('(')
        ? 'require'
        : 'import';
      if (!each.typeOnly) mentions.push({ specifier: each.specifier, how, hasAttributes });
    } else if (each.glob || each.specifier === undefined) isComputed = true;
    else {
      const how = code.startsWith('import', each.importStart) ? 'import' : 'require';
      mentions.push({ specifier: each.specifier, how, isCall: true, hasAttributes });
    }
  }
  const exportsThen = exports.some((each) => 'name' in each && each.name === 'then');
  return { mentions, isComputed, ...(exportsThen && { exportsThen }) };
}

/** Whether a match of the global `token` is code, and no comment, string or regular expression. */
export function hasToken(text: string, token: RegExp): boolean {
  const first = text.search(token);
  if (first < 0) return false;
  const marker = 'import(@)';
  const finds = (marked: string, imports: Lexed[0]): boolean =>
    imports.some((each) => marked.startsWith(marker, each.importStart));
  // The first match is mostly at the top level, and then the rest need not be read.
  const start = `${text.slice(0, first)};${marker}`;
  if (finds(start, probe(() => loadLibrary('es-module-lexer').parse(start)[0]) ?? [])) return true;
  const marked = text.replaceAll(token, `;${marker} $&`);
  return finds(marked, lex(marked).imports);
}

/** Of a text that the lexer cannot follow to its end, this gives the imports in the lines before the fault. */
function lex(text: string): { imports: Lexed[0]; exports: Lexed[1]; isWhole: boolean } {
  const { parse } = loadLibrary('es-module-lexer');
  for (let end = text.length, tries = 0; end > 0 && tries < 32; tries++) {
    try {
      const [imports, exports] = parse(text.slice(0, end));
      return { imports, exports, isWhole: tries === 0 };
    } catch (error) {
      const { idx = end } = error as { idx?: number };
      end = text.lastIndexOf('\n', (idx > 0 && idx < end && tries === 0 ? idx : end * 0.75) - 1);
    }
  }
  return { imports: [], exports: [], isWhole: text === '' };
}

/** The lexer would take an apostrophe or a slash in JSX for the start of a string or a regular expression. */
function withoutJsxText(text: string): string {
  const tokens = [...loadLibrary('js-tokens')(text, { jsx: true })];
  return tokens
    .map(({ type, value }) => (type.startsWith('JSX') && value !== '{' && value !== '}' ? ' 0 ' : value))
    .join('');
}
