import path from 'node:path';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, quote, shorten, type SourceLocation } from '../catalog/diagnostic.js';
import { append } from '../catalog/lists.js';
import { fromRoot } from '../files/paths.js';
import { folderOf, type ScannedFile } from './find-files.js';

/**
 * A diagnostic for each package that `packages` asked for and from which came none of the `results`: no class
 * and no other diagnostic. One that a pattern matched may be a mere library, so its diagnostic only informs.
 */
export function emptyPackages(
  files: readonly ScannedFile[],
  results: () => readonly SourceLocation[],
): Diagnostic[] {
  const unheard = new Map<string, ScannedFile[]>();
  for (const each of files) if (each.package?.askedBy) append(unheard, folderOf(each), each);
  for (const { file = '.' } of unheard.size > 0 ? results() : []) {
    let folder = file;
    while (!unheard.delete(folder) && folder !== path.posix.dirname(folder))
      folder = path.posix.dirname(folder);
  }

  return [...unheard].map(([file, imported]) => {
    const { name, folder, askedBy } = imported[0]!.package!;
    const names = shorten(imported.map(({ real }) => fromRoot(folder, real))).join(', ');
    return diagnose(
      { file },
      {
        code: 'NO_MATCH',
        severity: askedBy === 'name' ? 'warning' : 'info',
        problem: `the package ${quote(name)} yields nothing: no class that ${names} exports was taken.`,
        cure: 'If another key of its package.json lists its files, pass that as "packageKey". Otherwise mark its classes, or have a "match" accept them.',
      },
    );
  });
}
