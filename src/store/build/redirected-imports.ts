import type { Diagnostic } from '../../../decorators/plug-error.js';
import { diagnose, quote } from '../../catalog/diagnostic.js';
import { isInstalled } from '../../files/installed.js';
import { mentionsIn } from '../../loader/imports-of.js';
import { isPathLike, Resolver, type Lookup } from '../../loader/resolver.js';
import { isOwned } from '../../loader/own-modules.js';
import { fromRoot } from '../../files/paths.js';
import type { ScannedFile } from '../../scan/find-files.js';

/** Warns once of each import that `shared` or `searchPaths` redirects: Node or a bundler runs a catalog's imports. */
export function redirectedImports(
  files: readonly ScannedFile[],
  lookup: Lookup,
  ownedPaths: ReadonlySet<string>,
): Diagnostic[] {
  if (lookup.shared.length + lookup.searchPaths.length === 0) return [];
  const [asHost, asNode] = [new Resolver(lookup), new Resolver()];
  const warnings = new Map<string, Diagnostic>();
  const reached = new Set(files.map((each) => each.real));
  for (const file of reached) {
    for (const { specifier, how } of mentionsIn(file).mentions) {
      const plain = asNode.fileOf(specifier, file, how);
      const target = plain && !isOwned(file, ownedPaths) ? plain : asHost.fileOf(specifier, file, how);
      if (!target || /^plugwell(\/|$)/.test(specifier)) continue;
      if (isPathLike(specifier) || !isInstalled(target)) reached.add(target);
      if (target === plain || warnings.has(specifier)) continue;
      const problem = `only "shared" or "searchPaths" leads ${quote(specifier)} to ${fromRoot(lookup.root, target)}, and a catalog's imports follow neither.`;
      const cure = 'Give your bundler an alias for it, or install it where Node finds that copy.';
      const location = { file: fromRoot(lookup.root, file) };
      warnings.set(
        specifier,
        diagnose(location, { code: 'INVALID_OPTION', severity: 'warning', problem, cure }),
      );
    }
  }
  return [...warnings.values()];
}
