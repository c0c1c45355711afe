import type { Diagnostic } from '../decorators/plug-error.js';
import { describeFound, isEntry } from './catalog/describe-found.js';
import type { Catalog, Entry } from './catalog/entry.js';
import { findClasses } from './catalog/find-classes.js';
import { describeProvisions } from './catalog/provision.js';
import { applySettings } from './catalog/settings.js';
import type { Runtime } from './container/runtime.js';
import type { DiscoverOptions } from './options.js';
import { unknownId } from './plan/admission.js';
import type { Platform } from './platform.js';
import { importAll } from './sources/import-all.js';
import { listModules } from './sources/list-modules.js';
import type { Stock } from './sources/stored/stock.js';

export interface Gathered {
  /** A stored entry is replaced in it once an import shows the entry to be out of date. */
  catalog(): Catalog;
  readonly stock: Stock | undefined;
}

/** Imports what the sources name and no stored catalog describes, and describes the classes and provisions. */
export async function gatherCatalog(
  options: DiscoverOptions,
  runtime: Runtime,
  platform: Platform,
): Promise<Gathered> {
  const { linker, timeout, channels } = runtime;
  const { conventions = [], provide = [], settings = {}, modules = [] } = options;
  const debug = platform.debugger();

  const files = await platform.listFiles(options, debug);
  const stocking = options.catalog || files.stored ? await import('./open-stock.js') : undefined;
  const stock = await stocking?.openStock(files.stored ?? [], options, runtime);
  const imports = await importAll(
    [...files.modules, ...(stock?.eager ?? []), ...listModules(modules)],
    timeout,
    channels.import,
  );
  const classes = findClasses(imports.modules, conventions, debug);
  const diagnostics: Diagnostic[] = [...files.diagnostics, ...imports.diagnostics, ...classes.diagnostics];

  if (stock) await stocking?.identifyMentions(stock, classes.found, options);

  const entries: Entry[] = describeProvisions(provide, linker);
  const storedKeys = new Set(classes.found.length > 0 ? stock?.entries.map((each) => each.key) : []);
  for (const found of classes.found) {
    const entry = describeFound(found, linker, options.adapter);
    if (!isEntry(entry)) diagnostics.push(entry);
    else if (storedKeys.has(entry.key)) continue;
    else
      entries.push(linker.recipes.get(entry)?.schema ? await applySettings(entry, settings, linker) : entry);
  }

  function catalog(): Catalog {
    const all = [...entries, ...(stock?.entries ?? [])];
    const unknown = Object.keys(settings).filter((id) => !all.some((each) => each.id === id));
    return { entries: all, diagnostics: [...diagnostics, ...unknown.map((id) => unknownId('settings', id))] };
  }
  return { catalog, stock };
}
