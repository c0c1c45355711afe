import path from 'node:path';
import { tool } from '../tools.js';
import { readSource } from './read-source.js';
import type { Resolver } from './resolver.js';

interface Mention {
  readonly specifier: string;
  readonly how: 'import' | 'require';
}

/** The files that a file's text imports or requires by a literal name. What cannot be resolved is left out. */
export function importsOf(file: string, resolver: Resolver): string[] {
  return mentionsIn(file).flatMap(({ specifier, how }) => {
    try {
      const resolved = resolver.resolve(specifier, file, how);
      return path.isAbsolute(resolved) ? [resolved] : [];
    } catch {
      return [];
    }
  });
}

function mentionsIn(file: string): Mention[] {
  try {
    const text = readSource(file);
    const required = [...text.matchAll(/\brequire\s*\(\s*(["'`])(.+?)\1\s*\)/g)].map((match) => match[2]!);
    return [
      ...importedBy(text).map((specifier) => ({ specifier, how: 'import' as const })),
      ...required.map((specifier) => ({ specifier, how: 'require' as const })),
    ];
  } catch {
    return [];
  }
}

function importedBy(text: string): string[] {
  try {
    const [imports] = tool('es-module-lexer').parse(text);
    return imports.flatMap((each) =>
      each.specifier && !('typeOnly' in each && each.typeOnly) ? each.specifier : [],
    );
  } catch {
    // The lexer does not know JSX.
    return [...text.matchAll(/\b(?:from|import)\s*\(?\s*(["'])(.+?)\1/g)].map((match) => match[2]!);
  }
}
