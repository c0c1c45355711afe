import type { Diagnostic } from '../decorators/plug-error.js';
import { describeClass } from './catalog/describe-class.js';
import { diagnose, messageOf } from './catalog/diagnostic.js';
import type { Catalog, Entry } from './catalog/entry.js';
import { findClasses } from './catalog/find-classes.js';
import { nameOf } from './catalog/linker.js';
import { describeProvisions } from './catalog/provision.js';
import { applySettings } from './catalog/settings.js';
import type { Runtime } from './container/runtime.js';
import type { DiscoverOptions } from './options.js';
import { unknownId } from './plan/admission.js';
import type { Platform } from './platform.js';
import { importAll } from './sources/import-all.js';
import { listModules } from './sources/list-modules.js';

/** Imports what the sources name, and describes the classes in it and the host's provisions. */
export async function gatherCatalog(
  options: DiscoverOptions,
  runtime: Runtime,
  platform: Platform,
): Promise<Catalog> {
  const { linker, timeout, channels } = runtime;
  const { conventions = [], provide = [], settings = {}, modules = [] } = options;
  const debug = platform.debugger();

  const files = platform.listFiles(options, debug);
  const importables = [...files.modules, ...listModules(modules)];
  const imports = await importAll(importables, timeout, channels.import);
  const classes = findClasses(imports.modules, conventions, debug);
  const diagnostics: Diagnostic[] = [...files.diagnostics, ...imports.diagnostics, ...classes.diagnostics];

  const entries: Entry[] = describeProvisions(provide, linker);
  for (const found of classes.found) {
    try {
      const entry = describeClass(found, linker, options.adapter);
      if (entry.fault)
        entries.push(withImportCycle(entry, importables.find((each) => each.file === entry.file)?.cycle?.()));
      else
        entries.push(
          linker.recipes.get(entry)?.schema ? await applySettings(entry, settings, linker) : entry,
        );
    } catch (cause) {
      const problem = `The class ${nameOf(found.cls)} could not be read: ${messageOf(cause)}`;
      diagnostics.push(
        diagnose(found, { code: 'IMPORT_FAILED', problem, cure: 'Mend its decorators.', cause }),
      );
    }
  }

  const ids = new Set(entries.map((each) => each.id));
  for (const id of Object.keys(settings)) if (!ids.has(id)) diagnostics.push(unknownId('settings', id));
  return { entries, diagnostics };
}

/** In files that import each other, a class can still be `undefined` when a decorator names it. */
function withImportCycle(entry: Entry, cycle: string | undefined): Entry {
  return cycle
    ? { ...entry, fault: { ...entry.fault!, message: `${entry.fault!.message}\n  ${cycle}` } }
    : entry;
}
