import { PlugError } from '../../decorators/plug-error.js';
import { isRecord } from '../../decorators/rules.js';
import { newestCatalogFormat, type BuiltCatalog, type StoredFile } from '../catalog/stored.js';
import { withoutExtension, type ImportableModule } from '../catalog/module.js';
import type { StoredSource } from './stored-source.js';

export function checkFormat(format: unknown, what: string): void {
  if (format === 1 || format === newestCatalogFormat) return;
  const cure =
    typeof format === 'number' && format > newestCatalogFormat
      ? 'Upgrade plugwell, or build it again.'
      : 'Make it with "plugwell build".';
  throw new PlugError(
    'INVALID_OPTION',
    `${what} has the format ${String(format)}, and this plugwell reads up to ${newestCatalogFormat}. ${cure}`,
  );
}

/** Takes the catalog or the module that exports it. */
export function openBuilt(given: BuiltCatalog | { readonly default: BuiltCatalog }): StoredSource {
  const { format, files, imports } = 'default' in given ? given.default : given;
  checkFormat(format, 'discover(): the option "catalog"');
  if (!Array.isArray(files) || !isRecord(imports)) {
    throw new PlugError(
      'INVALID_OPTION',
      'discover(): the option "catalog" lacks "files" or "imports". Pass a module that "plugwell build" wrote: a .json catalog cannot import its plugs.',
    );
  }
  const stored = files as readonly StoredFile[];
  const inPackages = new Map(stored.filter((each) => each.name).map((each) => [each.file, each]));
  return {
    files: stored,
    open(file: string): ImportableModule {
      const { name, version } = inPackages.get(file) ?? {};
      const packageName = name?.split('/', name.startsWith('@') ? 2 : 1).join('/');
      return {
        name: name ?? withoutExtension(file),
        version,
        packageName,
        file,
        import: async () => imports[file]!(),
      };
    },
    keepsNames: false,
    outdated: () => 'Run "plugwell build" again, and "plugwell build --check" in CI.',
  };
}
