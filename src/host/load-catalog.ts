import type { Class } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { isDefinition } from '../catalog/definition.js';
import { describeClass, type FoundClass } from '../catalog/describe-class.js';
import { findClasses } from '../catalog/find-classes.js';
import { labelOf, type ImportableModule, type ImportedModule } from '../catalog/module.js';
import { describeProvisions } from '../catalog/provision.js';
import type { Settings } from '../catalog/settings.js';
import { importEach } from '../loader/import-all.js';
import type { HostContext } from './context.js';
import { LoadedCatalog, type LoadedClass } from './loaded-catalog.js';

/**
 * Imports what the sources name and no stored catalog describes, and describes the classes in it. After a
 * change, only the `stale` modules and new ones are imported, and every other class keeps its entry, unless
 * its value in `settings` is another than before.
 */
export async function loadCatalog(
  context: HostContext,
  given: readonly ImportableModule[],
  earlier?: LoadedCatalog,
  stale: ReadonlySet<string> = new Set(),
  settings: Settings = earlier?.settings ?? context.options.settings ?? {},
): Promise<LoadedCatalog> {
  const { options, tokens, debug } = context;
  const before = earlier?.settings ?? settings;
  const configured = new Set(
    Object.keys(before === settings ? {} : { ...before, ...settings }).filter(
      (id) => before[id] !== settings[id],
    ),
  );
  const listed = await context.files.list();
  const store = options.catalog || listed.stored?.length ? await import('./open-stored.js') : undefined;
  const stored = await store?.openStored(listed, context, earlier?.stored, stale, settings, configured);

  const imports = await importNew(
    [...listed.modules, ...(stored?.eager ?? []), ...given],
    context,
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
    ...listed.diagnostics.filter((each) => !stored?.has(each.file)),
    ...outcomes.filter((each) => 'code' in each),
    ...search.diagnostics,
  ];

  const unchanged = (found: FoundClass): LoadedClass | undefined => {
    const known = earlier?.classes.get(found.cls);
    return known?.found.id === found.id && !stale.has(found.label) ? known : undefined;
  };
  await store?.identifyTokens(
    stored!,
    search.found.filter((each) => !unchanged(each)),
    context,
  );
  const provisions = earlier?.provisions ?? describeProvisions(options.provide ?? [], tokens);

  const classes = new Map<Class, LoadedClass>();
  const storedKeys = new Set(search.found.length > 0 ? stored?.entries.map((each) => each.key) : []);
  const unchecked: LoadedClass[] = [];
  for (const found of search.found) {
    const known = unchanged(found);
    const described = known?.unconfigured ?? describeClass(found, tokens, context.external);
    if (!isDefinition(described)) diagnostics.push(described);
    else if (storedKeys.has(described.entry.key)) continue;
    else if (known && !configured.has(known.entry.id)) classes.set(found.cls, { ...known, found });
    else {
      const { entry, factory, methods } = described;
      const loaded = {
        found,
        entry: known ? { ...entry } : entry,
        factory,
        methods,
        unconfigured: described,
      };
      classes.set(found.cls, loaded);
      if (factory.schema) unchecked.push(loaded);
    }
  }
  if (unchecked.length > 0) {
    const { applySettings } = await import('../catalog/settings.js');
    const check = async (each: LoadedClass): Promise<unknown> =>
      classes.set(each.found.cls, { ...each, ...(await applySettings(each, settings, context.timeout)) });
    await Promise.all(unchecked.map(check));
  }
  diagnostics.push(...(listed.emptyPackages?.([...search.found, ...(stored?.entries ?? []), ...diagnostics]) ?? []));
  return new LoadedCatalog(given, imports, provisions, classes, stored, diagnostics, settings);
}

async function importNew(
  modules: readonly ImportableModule[],
  { timeout, channels }: HostContext,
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
