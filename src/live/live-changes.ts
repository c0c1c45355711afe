import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { checkOptions } from '../../decorators/rules.js';
import { diagnose, quote } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import { labelOf } from '../catalog/module.js';
import type { Change } from '../host/api.js';
import type { Changes } from '../host/features.js';
import type { Host } from '../host/host.js';
import { loadCatalog } from '../host/load-catalog.js';
import type { LoadedCatalog } from '../host/loaded-catalog.js';
import { isReloadable, sourceRules } from '../host/options.js';
import { settingsSchemaOf } from '../host/settings-schema.js';
import { isAmong } from '../plan/admission.js';
import { listModules } from '../scan/list-modules.js';
import type { Sources } from '../scan/sources.js';
import { applyChange, failedModules, type Propose } from './apply-change.js';
import { entriesIn, entryOf, idsIn, isReExported, moduleOf } from './entry-lookup.js';

/** Turns each kind of live change into a proposal for a new composition. */
export class LiveChanges implements Changes {
  readonly #host: Host;
  #additions: number = 0;

  constructor(host: Host) {
    this.#host = host;
  }

  async add(sources: Sources): Promise<Change> {
    checkOptions('add()', sources, sourceRules);
    const { context } = this.#host;
    const change = await this.#apply(async (before) => {
      const modules = listModules(sources.modules ?? [], prefixOf(++this.#additions));
      const labels = modules.map(labelOf);
      const files = context.files.add(sources);
      const named = new Set([...files.named, ...labels]);
      const { imports, given } = before.loaded;
      const retried = [...named].filter((each) => 'code' in (imports.get(each) ?? {}));
      const stale = new Set([...files.stale, ...labels, ...retried]);
      const kept = labels.some((each) => imports.has(each))
        ? given.filter((each) => !labels.includes(labelOf(each)))
        : given;
      const loaded = await loadCatalog(context, kept.concat(modules), before.loaded, stale);

      let ids: ReadonlySet<string> | undefined;
      const isAdded = (id: string): boolean => (ids ??= idsIn(named, loaded)).has(id);
      const removed = new Set([...before.removed].filter((id) => !isAdded(id)));

      const known = new Set(before.loaded.diagnostics.map((each) => each.file));
      const isNew = (file: string | undefined): boolean =>
        !known.has(file) || files.stale.includes(file!) || labels.includes(file!);
      const faults = loaded.diagnostics.filter(({ severity, file }) => severity === 'error' && isNew(file));
      return {
        composition: { ...before, loaded, removed },
        stale,
        faults,
        mustWork: ({ id }) => isAdded(id),
      };
    });
    this.#host.watcher?.refresh();
    return change;
  }

  remove(id: string): Promise<Change> {
    const entry = entryOf(this.#host, id, 'remove');
    const { context } = this.#host;
    return this.#apply(async (before) => {
      const removed = new Set([...before.removed, id]);
      const label = moduleOf(entry, before.loaded);
      const siblings = entriesIn(label, before.loaded);
      // A module goes with its last plug, so that its code is freed.
      if (
        label === undefined ||
        !siblings.every((each) => isAmong(removed, each)) ||
        isReExported(label, siblings, before.loaded)
      )
        return { composition: { ...before, removed } };

      context.files.drop(label);
      const given = before.loaded.given.filter((each) => labelOf(each) !== label);
      const loaded = await loadCatalog(context, given, before.loaded);
      const remaining = new Set(entriesIn(label, loaded).map((each) => each.id));
      for (const each of siblings) if (!remaining.has(each.id)) removed.delete(each.id);
      return { composition: { ...before, loaded, removed } };
    });
  }

  reload(id?: string): Promise<Change> {
    const { context, composition } = this.#host;
    const { options, files } = context;
    if (!isReloadable(options)) {
      throw new PlugError(
        'INVALID_OPTION',
        'reload(): Node never evaluates a module twice. Pass reloadable: true or watch: true to discover().',
      );
    }
    const label =
      id === undefined ? undefined : moduleOf(entryOf(this.#host, id, 'reload'), composition.loaded);
    return this.#apply(async (before) => {
      const stale = new Set(
        id === undefined
          ? [...files.renew(), ...failedModules(before.loaded)]
          : label === undefined
            ? []
            : files.renew(label),
      );
      const loaded = await loadCatalog(context, before.loaded.given, before.loaded, stale);
      return { composition: { ...before, loaded }, stale };
    });
  }

  enable(id: string): Promise<Change> {
    if (!this.#host.composition.disabled.has(id)) entryOf(this.#host, id, 'enable');
    return this.#apply(async (before) => ({
      composition: { ...before, disabled: new Set([...before.disabled].filter((each) => each !== id)) },
      mustWork: (entry) => isAmong(new Set([id]), entry),
    }));
  }

  disable(id: string): Promise<Change> {
    entryOf(this.#host, id, 'disable');
    return this.#apply(async (before) => ({
      composition: { ...before, disabled: new Set([...before.disabled, id]) },
    }));
  }

  configure(id: string, value: unknown): Promise<Change> {
    entryOf(this.#host, id, 'configure');
    return this.#apply(async (before) => {
      const { [id]: old, ...others } = before.loaded.settings;
      // New settings are told from old by identity, and the host may have edited the same object.
      const given = value === old ? shallowCopy(value) : value;
      const settings = value === undefined ? others : { ...others, [id]: given };
      const loaded = await loadCatalog(
        this.#host.context,
        before.loaded.given,
        before.loaded,
        undefined,
        settings,
      );
      // The plan does not look at a disabled plug's settings, and a wrong value must not wait there.
      const faults = loaded.entries.flatMap(
        (entry) => (entry.id === id && settingsFault(entry, loaded)) || [],
      );
      return { composition: { ...before, loaded }, faults, mustWork: (entry) => entry.id === id };
    });
  }

  settingsSchema(id: string): Promise<Record<string, unknown> | undefined> {
    return settingsSchemaOf(this.#host.composition.loaded, entryOf(this.#host, id, 'settingsSchema'));
  }

  #apply(propose: Propose): Promise<Change> {
    return applyChange(this.#host, this.#host.context.strict, propose);
  }
}

/**
 * Sorts after the first modules and after each earlier addition, so that added classes stay in their order and
 * one that is added twice keeps its id. A letter tells the number of digits: x9, xa10, xb100.
 */
function prefixOf(addition: number): string {
  const digits = String(addition).length;
  return `modules/x${digits > 1 ? (digits + 8).toString(36) : ''}${addition}-`;
}

function shallowCopy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  return Array.isArray(value)
    ? [...value]
    : Object.assign(Object.create(Object.getPrototypeOf(value)), value);
}

function settingsFault(entry: Entry, loaded: LoadedCatalog): Diagnostic | undefined {
  const fault = entry.fault ?? loaded.failureOf(entry);
  if (fault || loaded.factoryOf(entry)?.schema) return fault;
  const problem = `${quote(entry.displayName)} is given settings, and declares none.`;
  const cure = entry.method ? 'Configure its class.' : 'Give the plug a "settings" schema.';
  return diagnose(entry, { code: 'INVALID_SETTINGS', problem, cure });
}
