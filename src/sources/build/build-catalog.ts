import path from 'node:path';
import { PlugError, type Diagnostic } from '../../../decorators/plug-error.js';
import { compareText } from '../../catalog/entry.js';
import type { Convention } from '../../catalog/find-classes.js';
import type { StoredFile } from '../../catalog/stored.js';
import { describeFiles } from '../cache/describe-files.js';
import { realPathOf } from '../paths.js';
import { scan } from '../scan.js';
import type { Sources } from '../sources.js';
import { withoutInstallPaths } from './install-paths.js';

export interface BuildOptions extends Sources {
  readonly root: string;
  readonly conventions?: readonly Convention[];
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
 * Imports the files that `paths` names into this process, and describes them. Throws, after reporting why,
 * rather than leave a file out.
 */
export async function buildCatalog(
  options: BuildOptions,
  report: (diagnostic: Diagnostic) => void,
): Promise<CatalogContent> {
  const { root, conventions = [], timeout } = options;
  const found = scan(root, options);
  const out = options.out && realPathOf(options.out);
  const sources = found.files.filter((each) => each.real !== out);
  const described = await describeFiles({ root, files: sources, others: [], timeout }, conventions);

  const diagnostics = [...found.diagnostics, ...described.diagnostics];
  for (const each of diagnostics) report(each);
  if (described.files.length < sources.length || diagnostics.some((each) => each.severity === 'error'))
    throw new PlugError('IMPORT_FAILED', 'No catalog was built, as it would lack the plugs of those files.');
  if (sources.length === 0)
    throw new PlugError('INVALID_OPTION', 'No catalog was built, as "paths" leads to no source file.');

  const scanned = new Set(sources.map((each) => each.file));
  const files = withoutInstallPaths(
    described.files
      .filter(({ plugs, eager }) => plugs.length > 0 || eager)
      .map(({ file, plugs, tokens, eager }) => ({ file, plugs, tokens, eager })),
    scanned,
  );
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
