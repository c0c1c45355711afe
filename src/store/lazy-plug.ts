import { isToken, type Class, type Token } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { isClass, lineageOf } from '../catalog/class-shape.js';
import { isDefinition, type Definition, type InstanceFactory } from '../catalog/definition.js';
import { describeClass } from '../catalog/describe-class.js';
import type { ClassBuilder, FoundClass } from '../catalog/read-class.js';
import { diagnose, quote } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import { probe } from '../catalog/foreign.js';
import { defaultIdOf, type ImportableModule, type ImportedModule } from '../catalog/module.js';
import { takeMarks } from '../catalog/replaced-classes.js';
import { applySettings, type Settings } from '../catalog/settings.js';
import type { StoredFile, StoredPlug, StoredToken } from '../catalog/stored.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import { differences, linkMentions, reviveToken } from './compare.js';
import type { StoredSource } from './stored-source.js';

/** What a lazy module needs of its host. */
export interface LazyOptions {
  readonly tokens: TokenRegistry;
  /** Whether the plan is made before the import, so that a fault can no longer go into the entry. */
  readonly isPlanned: boolean;
  readonly settings: Settings;
  readonly timeout: number;
  readonly builder: ClassBuilder | undefined;
  import(module: ImportableModule): Promise<ImportedModule | Diagnostic>;
  report(diagnostic: Diagnostic): void;
}

/** What the import showed a stored plug to be. */
export interface ImportedPlug {
  readonly entry: Entry;
  readonly factory?: InstanceFactory;
  readonly failure?: Diagnostic;
  /** A class as it was before its settings were checked. */
  readonly unconfigured?: Definition;
}

/** The stored file that a plug is in. */
interface Origin {
  readonly stored: StoredFile;
  readonly source: StoredSource;
  tokenAt(home: NonNullable<StoredToken['home']>): Promise<{ token?: unknown }>;
}

/**
 * Compares an exported class with what was stored of it: its own plug, then those of its methods. Each keeps
 * its stored entry if it is as described. Otherwise the class wins.
 */
export async function checkClass(
  plugs: readonly StoredPlug[],
  exported: unknown,
  module: ImportableModule,
  origin: Origin,
  options: LazyOptions,
): Promise<ImportedPlug[]> {
  const { tokens, builder, settings, timeout } = options;
  const [plug, ...methods] = plugs as [StoredPlug, ...StoredPlug[]];
  const { entry, exportName, adopted, lifetime, replaces } = plug;
  const { file } = origin.stored;
  const outdated = (about: Entry, how: string): [] => {
    const problem = `${quote(about.displayName)} ${how}.`;
    const cure = origin.source.outdated(file);
    options.report(diagnose(about, { code: 'STALE_CATALOG', severity: 'warning', problem, cure }));
    return [];
  };

  const cls = exported as Class;
  if (replaces) probe(() => declarationOf(cls)?.className ?? takeMarks(cls, replaces));
  if (!isClass(exported) && !(adopted && typeof exported === 'function'))
    return outdated(entry, 'is no longer exported');
  if (!adopted && !declarationOf(cls)) return outdated(entry, 'is no longer marked');

  const found: FoundClass = {
    cls,
    id: defaultIdOf(module.name, exportName),
    file: entry.file,
    label: file,
    version: module.version,
    exportName,
    adopted: adopted ? await adoptedBy(plug, cls, origin, tokens) : [],
    lifetime,
  };
  probe(() => linkMentions(found, plugs, origin.stored, tokens));
  const live = describeClass(found, tokens, builder);
  if (!isDefinition(live)) return plugs.map((each) => failed(each.entry, live, options));

  const currentOf = (stored: Entry, now: Entry, storedName?: string): Entry => {
    const changed = differences(stored, now, storedName);
    if (changed.length === 0) return stored;
    outdated(stored, `differs from its stored entry in: ${changed.join(', ')}. The class wins`);
    return now;
  };
  const isNamed = declarationOf(cls)?.displayName !== undefined;
  const storedName = isNamed ? undefined : replaces ? entry.displayName : plug.className;
  // The catalog was made without the builder, and so without knowing what that would inject.
  const current = live.factory.maker === 'class' ? currentOf(entry, live.entry, storedName) : live.entry;
  const unmatched = new Map(methods.map((each) => [each.entry.method, each.entry]));
  const liveMethods = (live.methods ?? []).map((method) => {
    const stored = unmatched.get(method.entry.method);
    if (!unmatched.delete(method.entry.method)) outdated(method.entry, 'has no stored entry');
    return stored ? { ...method, entry: currentOf(stored, method.entry) } : method;
  });
  for (const each of unmatched.values()) outdated(each, 'is no longer marked');

  const unconfigured = { entry: current, factory: live.factory, methods: liveMethods };
  const configured = await applySettings(unconfigured, settings, timeout);
  const { fault } = configured.entry;
  const own = fault && !current.fault ? failed(current, fault, options) : configured;
  return [{ ...own, unconfigured }, ...liveMethods];
}

export function failed(entry: Entry, failure: Diagnostic, { isPlanned }: LazyOptions): ImportedPlug {
  return isPlanned ? { entry, failure } : { entry: { ...entry, fault: failure } };
}

/** The contracts that conventions gave a stored plug. The conventions themselves may be known only to the build. */
async function adoptedBy(
  { entry, adopted }: StoredPlug,
  cls: Class,
  origin: Origin,
  tokens: TokenRegistry,
): Promise<Token[]> {
  const contracts: Token[] = [];
  for (const ref of entry.contracts.filter(({ key }) => adopted!.includes(key))) {
    const depth = [entry.key, ...entry.bases].indexOf(ref.key);
    const home = origin.stored.tokens?.[ref.key]?.home;
    const token =
      reviveToken(ref) ??
      probe(() => lineageOf(cls))?.[depth] ??
      (home && (await origin.tokenAt(home)).token);
    if (!probe(() => isToken(token))) continue;
    contracts.push(token as Token);
    if (home) tokens.link(token as Token, ref.key);
  }
  return contracts;
}
