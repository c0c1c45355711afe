import { loadLibrary } from '../files/libraries.js';
import { readSource } from '../files/read-source.js';
import type { Resolver } from './resolver.js';

export interface Mentions {
  readonly mentions: readonly { readonly specifier: string; readonly how: 'import' | 'require' }[];
  /** Whether it also imports or requires something by a computed name. */
  readonly isComputed: boolean;
}

/** The files that a file's text imports or requires by a literal name. What cannot be resolved is left out. */
export function importsOf(file: string, resolver: Resolver): string[] {
  return mentionsIn(file).mentions.flatMap(
    ({ specifier, how }) => resolver.fileOf(specifier, file, how) ?? [],
  );
}

export function mentionsIn(file: string): Mentions {
  try {
    return mentionsInText(readSource(file));
  } catch {
    return { mentions: [], isComputed: false };
  }
}

export function mentionsInText(text: string): Mentions {
  const required = [...text.matchAll(/\brequire\s*\(\s*(?:(["'`])([^"'`$]+)\1\s*\))?/g)].map(
    (match) => match[2],
  );
  const imported = importedBy(text);
  const mentionsOf = (specifiers: (string | undefined)[], how: 'import' | 'require'): Mentions['mentions'] =>
    specifiers.flatMap((specifier) => (specifier === undefined ? [] : { specifier, how }));
  return {
    mentions: [...mentionsOf(imported, 'import'), ...mentionsOf(required, 'require')],
    isComputed: [...imported, ...required].includes(undefined) || text.includes('createRequire'),
  };
}

/** `undefined` stands for a computed name. */
function importedBy(text: string): (string | undefined)[] {
  try {
    const [imports] = loadLibrary('es-module-lexer').parse(text);
    return imports.flatMap((each) => {
      if (each.type === 'dynamic') return [each.glob ? undefined : each.specifier];
      return each.type === 'import-meta' || each.typeOnly ? [] : [each.specifier];
    });
  } catch {
    // The lexer does not know JSX.
    return [...text.matchAll(/\b(?:from|import)\s*\(?\s*(["'])(.+?)\1|\bimport\s*\(/g)].map(
      (match) => match[2],
    );
  }
}
