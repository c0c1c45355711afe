import { isContract, type Class } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { isDefinition } from '../catalog/definition.js';
import type { Convention } from '../catalog/conventions.js';
import type { SourceLocation } from '../catalog/diagnostic.js';
import type { Debug } from '../catalog/find-classes.js';
import { probe } from '../catalog/foreign.js';
import { labelOf, type ImportableModule, type ImportedModule } from '../catalog/module.js';
import { describeProvisions } from '../catalog/provision.js';
import type { FoundClass } from '../catalog/read-class.js';
import type { Settings } from '../catalog/settings.js';
import { describeSimpleClass, findSimpleClasses } from '../catalog/simple-classes.js';
import { importEach } from '../loader/import-all.js';
import { hostContracts } from './composition.js';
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
  const configured = changedIds(earlier?.settings ?? settings, settings);
  const listed = await context.files.list();
  const store = options.catalog || listed.stored?.length ? await import('./open-stored.js') : undefined;
  const stored = await store?.openStored(listed, context, earlier?.stored, stale, settings, configured);

  const imports = await importNew(listed.modules.concat(stored?.eager ?? [], given), context, earlier, stale);
  const outcomes = [...imports.values()];
  const diagnostics = [
    ...listed.diagnostics.filter((each) => !stored?.has(each.file)),
    ...outcomes.filter((each) => 'code' in each),
  ];
  const conventions = options.conventions ?? [];
  const mayAdd = earlier && !stored && !earlier.stored && configured.size === 0;
  const added = mayAdd && (await import('./added-modules.js')).addedModules(earlier, outcomes, diagnostics);
  const ofAdded = added && (await searchIn(added, conventions));
  // What looks like a fault in the added modules may not be one beside the others.
  const search =
    ofAdded && ofAdded.diagnostics.length === 0
      ? ofAdded
      : await searchIn(
          outcomes.filter((each) => 'exports' in each),
          conventions,
          earlier ? undefined : debug,
        );
  diagnostics.push(...search.diagnostics);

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

  const classes = new Map<Class, LoadedClass>(search === ofAdded ? earlier!.classes : []);
  const storedKeys = new Set(search.found.length > 0 ? stored?.entries.map((each) => each.key) : []);
  const contracts = [...new Set(hostContracts(options))].filter(
    (each) => isContract(each) && each.members.length > 0,
  );
  const unchecked: LoadedClass[] = [];
  for (const found of search.found) {
    const known = unchanged(found);
    const described =
      known?.unconfigured ??
      search.describe(
        contracts.length > 0 ? { ...found, hostContracts: contracts } : found,
        tokens,
        context.external,
      );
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
  const results = (): SourceLocation[] => [
    ...[...classes.values()].map((each) => each.found),
    ...search.found,
    ...(stored?.entries ?? []),
    ...diagnostics,
  ];
  diagnostics.push(...(listed.emptyPackages?.(results) ?? []));
  return new LoadedCatalog(given, imports, provisions, classes, stored, diagnostics, settings);
}

function changedIds(before: Settings, now: Settings): Set<string> {
  const ids = before === now ? [] : Object.keys({ ...before, ...now });
  return new Set(ids.filter((id) => before[id] !== now[id]));
}

interface Search {
  readonly found: readonly FoundClass[];
  readonly diagnostics: readonly Diagnostic[];
  readonly describe: typeof describeSimpleClass;
}

async function searchIn(
  modules: readonly ImportedModule[],
  conventions: readonly Convention[],
  debug?: Debug,
): Promise<Search> {
  const found = conventions.length === 0 && !debug && probe(() => findSimpleClasses(modules));
  if (found) return { found, diagnostics: [], describe: describeSimpleClass };
  const [{ findClasses }, { describeClass }] = await Promise.all([
    import('../catalog/find-classes.js'),
    import('../catalog/describe-class.js'),
  ]);
  return { ...findClasses(modules, conventions, debug), describe: describeClass };
}

async function importNew(
  modules: readonly ImportableModule[],
  { timeout, channels }: HostContext,
  earlier: LoadedCatalog | undefined,
  stale: ReadonlySet<string>,
): Promise<LoadedCatalog['imports']> {
  const imports = new Map<string, ImportedModule | Diagnostic | undefined>();
  const missing = modules.filter((each) => {
    const label = labelOf(each);
    const known = stale.has(label) ? undefined : earlier?.imports.get(label);
    imports.set(label, known);
    return !known;
  });
  const outcomes = await importEach(missing, timeout, channels.import);
  missing.forEach((each, at) => imports.set(labelOf(each), outcomes[at]));
  return imports as LoadedCatalog['imports'];
}
