import type { BuiltCatalog } from '../catalog/stored.js';

/** Where plugs come from. */
export interface Sources {
  /** Folders (searched in depth), files and globs, relative to `root` or absolute. */
  readonly paths?: readonly (string | URL)[];
  /** Folders, files and globs to pass over. */
  readonly ignore?: readonly (string | URL)[];
  /** Modules or classes already imported, or a record of import functions as `import.meta.glob` makes. */
  readonly modules?: readonly object[] | Readonly<Record<string, unknown>>;
  /** Names or patterns of installed packages, such as `'acme-plugin-*'`. */
  readonly packages?: readonly string[];
  /** A dotted key of package.json, such as `'acme.nodes'`, that holds a package's entry files. */
  readonly packageKey?: string;
  /** Modules that are no file, as text by name: `{ 'rule.ts': text }`. They import as if they stood in `root`. */
  readonly sources?: Readonly<Record<string, string>>;
  /** A catalog that `plugwell build` wrote. */
  readonly catalog?: BuiltCatalog | { readonly default: BuiltCatalog };
}

export function namesSource({ paths, modules, packages, sources, catalog }: Sources): boolean {
  return (paths ?? modules ?? packages ?? sources ?? catalog) !== undefined;
}
