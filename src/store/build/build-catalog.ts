import path from 'node:path';
import { PlugError, type Diagnostic } from '../../../decorators/plug-error.js';
import { compareText } from '../../catalog/entry.js';
import type { Convention } from '../../catalog/conventions.js';
import type { StoredFile } from '../../catalog/stored.js';
import { describeFiles } from '../cache/describe-files.js';
import { cacheFolderOf } from '../../loader/compile/cache-folder.js';
import { lookupOf } from '../../loader/resolver.js';
import { ownedPaths } from '../owned-paths.js';
import { realPathOf } from '../../files/paths.js';
import { findFiles } from '../../scan/find-files.js';
import type { Sources } from '../../scan/sources.js';
import { withoutInstallPaths } from './install-paths.js';
import { withoutCatalogs } from './package-files.js';
import { redirectedImports } from './redirected-imports.js';

export interface BuildOptions extends Sources {
  readonly root: string;
  readonly conventions?: readonly Convention[];
  readonly shared?: readonly string[];
  readonly searchPaths?: readonly (string | URL)[];
  readonly cacheDir?: string | URL | false;
  readonly timeout: number;
  /** The catalog's own file, which the scan may come across. */
  readonly out: string | undefined;
}

export interface CatalogContent {
  readonly files: readonly StoredFile[];
  /** The absolute path of each file that a host may have to import, in a fixed order. */
  readonly imports: ReadonlyMap<string, string>;
}

/**
 * Imports the files that `paths` and `packages` name into this process, and describes them. Throws, after reporting why,
 * rather than leave a file out.
 */
export async function buildCatalog(
  options: BuildOptions,
  report: (diagnostic: Diagnostic) => void,
): Promise<CatalogContent> {
  const { root, conventions = [], timeout } = options;
  const found = findFiles(root, options);
  const out = options.out && realPathOf(options.out);
  const inputs = found.files.filter((each) => each.real !== out);
  const sources = await withoutCatalogs(inputs, root);
  const lookup = lookupOf(root, options);
  // A catalog's imports are never reloaded, so only `shared` makes a file the host's own.
  const owned = ownedPaths(found, lookup, false);
  const described = await describeFiles(
    {
      root,
      files: sources,
      others: [],
      lookup,
      ownedPaths: owned,
      texts: new Map(),
      cacheDir: cacheFolderOf(root, options.cacheDir),
      timeout,
      isPartial: false,
    },
    conventions,
  );

  const diagnostics = [...found.diagnostics, ...described.diagnostics];
  for (const each of diagnostics) report(each);
  if (described.files.length < sources.length || diagnostics.some((each) => each.severity === 'error'))
    throw new PlugError('IMPORT_FAILED', 'No catalog was built, as it would lack the plugs of those files.');
  if (sources.length === 0)
    throw new PlugError(
      'INVALID_OPTION',
      'No catalog was built, as "paths" and "packages" lead to no source file.',
    );

  for (const each of redirectedImports(sources, lookup, owned)) report(each);

  const scanned = new Set(sources.map((each) => each.file));
  const stored = described.files
    .filter(({ plugs, eager }) => plugs.length > 0 || eager)
    .map(({ file, name, version, plugs, tokens, eager }) => ({ file, name, version, plugs, tokens, eager }));
  const files = withoutInstallPaths(stored, scanned);
  const imported = files.flatMap(({ file, tokens = {} }) => [
    file,
    ...Object.values(tokens).flatMap(({ home }) => home?.file ?? []),
  ]);
  // The scan leaves the root by `..` before it follows links, and a token's home is named after following them.
  const baseOf = (file: string): string =>
    scanned.has(file) && file.startsWith('../') ? root : realPathOf(root);
  return {
    files,
    imports: new Map(imported.toSorted(compareText).map((file) => [file, path.resolve(baseOf(file), file)])),
  };
}
