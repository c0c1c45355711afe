import type { Class } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { FoundClass } from '../catalog/describe-class.js';
import { describeFound, isEntry } from '../catalog/describe-found.js';
import { diagnose, quote } from '../catalog/diagnostic.js';
import type { Catalog, Entry } from '../catalog/entry.js';
import { findClasses, type Debug } from '../catalog/find-classes.js';
import type { ImportedModule } from '../catalog/module.js';
import { describeProvisions } from '../catalog/provision.js';
import { applySettings } from '../catalog/settings.js';
import type { Runtime } from '../container/runtime.js';
import type { DiscoverOptions } from './options.js';
import { unknownId } from '../plan/admission.js';
import type { Platform } from './platform.js';
import { importEach } from '../loader/import-all.js';
import { labelOf, type ImportableModule } from '../catalog/module.js';
import type { FileSource } from './file-source.js';
import type { LazyCatalog } from '../store/lazy-catalog.js';

/** What one call of `discover` works with, for as long as its container lives. */
export interface Host {
  readonly options: DiscoverOptions;
  readonly platform: Platform;
  readonly debug: Debug | undefined;
  readonly runtime: Runtime;
  readonly files: FileSource;
}

/** The catalog, and what the next gathering can take over from this one. */
export interface LoadedCatalog {
  /** A stored entry is replaced in it once an import shows the entry to be out of date. */
  catalog(): Catalog;
  /** The modules that the host passed itself. */
  readonly given: readonly ImportableModule[];
  /** What came of each import, by the module's label. */
  readonly imports: ReadonlyMap<string, ImportedModule | Diagnostic>;
  readonly classes: ReadonlyMap<Class, { readonly found: FoundClass; readonly entry: Entry }>;
  readonly provisions: readonly Entry[];
  readonly stock: LazyCatalog | undefined;
}

/**
 * Imports what the sources name and no stored catalog describes, and describes the classes in it. After a
 * change, only the `stale` modules and new ones are imported, and every other class keeps its entry.
 */
export async function loadCatalog(
  host: Host,
  given: readonly ImportableModule[],
  earlier?: LoadedCatalog,
  stale: ReadonlySet<string> = new Set(),
): Promise<LoadedCatalog> {
  const { options, runtime, debug } = host;
  const listed = await host.files.list();
  const stocking = options.catalog || listed.stored?.length ? await import('./open-stored.js') : undefined;
  const failed = new Set(listed.diagnostics.map((each) => each.file));
  const stock = await stocking?.openStock(
    listed.stored ?? [],
    options,
    runtime,
    earlier?.stock && { stock: earlier.stock, stale, failed },
  );

  const imports = await importNew(
    [...listed.modules, ...(stock?.eager ?? []), ...given],
    runtime,
    earlier,
    stale,
  );
  const outcomes = [...imports.values()];
  const search = findClasses(
    outcomes.filter((each) => 'exports' in each),
    options.conventions ?? [],
    earlier ? undefined : debug,
  );
  const diagnostics = [
    ...listed.diagnostics.filter((each) => !stock?.holds(each.file)),
    ...outcomes.filter((each) => 'code' in each),
    ...search.diagnostics,
  ];

  const unchanged = (found: FoundClass): Entry | undefined => {
    const known = earlier?.classes.get(found.cls);
    return known?.found.id === found.id && !stale.has(found.label) ? known.entry : undefined;
  };
  if (stock)
    await stocking?.identifyMentions(
      stock,
      search.found.filter((each) => !unchanged(each)),
      options,
    );
  const provisions = earlier?.provisions ?? describeProvisions(options.provide ?? [], runtime.linker);

  const classes = new Map<Class, { found: FoundClass; entry: Entry }>();
  const storedKeys = new Set(search.found.length > 0 ? stock?.entries.map((each) => each.key) : []);
  for (const found of search.found) {
    const known = unchanged(found);
    const entry = known ?? describeFound(found, runtime.linker, options.adapter);
    if (!isEntry(entry)) diagnostics.push(entry);
    if (!isEntry(entry) || storedKeys.has(entry.key)) continue;
    const hasSettings = !known && runtime.linker.recipes.get(entry)?.schema;
    classes.set(found.cls, {
      found,
      entry: hasSettings ? await applySettings(entry, options.settings ?? {}, runtime.linker) : entry,
    });
  }

  return {
    given,
    imports,
    classes,
    provisions,
    stock,
    catalog: catalogOf(provisions, classes, stock, diagnostics, host),
  };
}

async function importNew(
  modules: readonly ImportableModule[],
  { timeout, channels }: Runtime,
  earlier: LoadedCatalog | undefined,
  stale: ReadonlySet<string>,
): Promise<LoadedCatalog['imports']> {
  const known = (label: string): ImportedModule | Diagnostic | undefined =>
    stale.has(label) ? undefined : earlier?.imports.get(label);
  const missing = modules.filter((each) => !known(labelOf(each)));
  const outcomes = await importEach(missing, timeout, channels.import);
  const imports = new Map<string, ImportedModule | Diagnostic>();
  let next = 0;
  for (const label of modules.map(labelOf)) imports.set(label, known(label) ?? outcomes[next++]!);
  return imports;
}

/** In a function of its own, so that the closure does not keep the earlier gathering alive. */
function catalogOf(
  provisions: readonly Entry[],
  classes: LoadedCatalog['classes'],
  stock: LazyCatalog | undefined,
  diagnostics: readonly Diagnostic[],
  { options, runtime }: Host,
): () => Catalog {
  return () => {
    const entries = [
      ...provisions,
      ...[...classes.values()].map((each) => each.entry),
      ...(stock?.entries ?? []),
    ];
    const unused = Object.keys(options.settings ?? {}).flatMap((id) => {
      const entry = entries.find((each) => each.id === id);
      if (!entry) return unknownId('settings', id);
      const recipe = runtime.linker.recipes.get(entry);
      return recipe && !recipe.schema && !entry.fault ? takesNoSettings(entry) : [];
    });
    return { entries, diagnostics: [...diagnostics, ...unused] };
  };
}

function takesNoSettings(entry: Entry): Diagnostic {
  const problem = `${quote(entry.displayName)} is given settings, and declares none.`;
  const cure = 'Remove them, or give the plug a "settings" schema.';
  return diagnose(entry, { code: 'INVALID_SETTINGS', severity: 'warning', problem, cure });
}
