import { PlugError } from '../../decorators/plug-error.js';
import { aString, check, checkOptions } from '../../decorators/rules.js';
import { quote, shorten } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import { exportsOf } from '../catalog/find-classes.js';
import { labelOf } from '../catalog/module.js';
import type { Change } from '../host/api.js';
import type { Changes } from '../host/features.js';
import type { Host } from '../host/host.js';
import { loadCatalog } from '../host/load-catalog.js';
import type { LoadedCatalog } from '../host/loaded-catalog.js';
import { isReloadable, sourceRules } from '../host/options.js';
import { isAmong } from '../plan/admission.js';
import { listModules } from '../scan/list-modules.js';
import type { Sources } from '../scan/sources.js';
import { applyChange, failedModules, type Propose } from './apply-change.js';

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
      const retried = failedModules(before.loaded).filter((each) => named.has(each));
      const stale = new Set([...files.stale, ...labels, ...retried]);
      const given = [...before.loaded.given.filter((each) => !labels.includes(labelOf(each))), ...modules];
      const loaded = await loadCatalog(context, given, before.loaded, stale);

      const exported = new Set([...named].flatMap((each) => valuesOf(loaded, each)));
      const isNamed = (entry: Entry): boolean =>
        named.has(entry.file!) || exported.has(loaded.factoryOf(entry)?.type);
      const added = new Set(loaded.entries.filter(isNamed).map((each) => each.id));
      const removed = new Set([...before.removed].filter((id) => !added.has(id)));

      const known = new Set(before.loaded.diagnostics.map((each) => each.file));
      const isNew = (file: string | undefined): boolean =>
        !known.has(file) || files.stale.includes(file!) || labels.includes(file!);
      const faults = loaded.diagnostics.filter(({ severity, file }) => severity === 'error' && isNew(file));
      return {
        composition: { ...before, loaded, removed },
        stale,
        faults,
        mustWork: ({ id }) => added.has(id),
      };
    });
    this.#host.watcher?.refresh();
    return change;
  }

  remove(id: string): Promise<Change> {
    const entry = this.#entryOf(id, 'remove');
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
    const label = id === undefined ? undefined : moduleOf(this.#entryOf(id, 'reload'), composition.loaded);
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
    if (!this.#host.composition.disabled.has(id)) this.#entryOf(id, 'enable');
    return this.#apply(async (before) => ({
      composition: { ...before, disabled: new Set([...before.disabled].filter((each) => each !== id)) },
      mustWork: (entry) => isAmong(new Set([id]), entry),
    }));
  }

  disable(id: string): Promise<Change> {
    this.#entryOf(id, 'disable');
    return this.#apply(async (before) => ({
      composition: { ...before, disabled: new Set([...before.disabled, id]) },
    }));
  }

  #apply(propose: Propose): Promise<Change> {
    return applyChange(this.#host, this.#host.context.strict, propose);
  }

  #entryOf(id: string, verb: string): Entry {
    check(`${verb}(): the id`, id, aString);
    const { composition, container } = this.#host;
    const entries = composition.loaded.entries.filter((each) => !isAmong(composition.removed, each));
    const entry =
      container.table.plan.steps.find((each) => each.entry.id === id)?.entry ??
      entries.find((each) => each.id === id);
    if (entry) return entry;
    const ids = shorten(entries.map((each) => quote(each.id))).join(', ');
    throw new PlugError('NO_MATCH', `${verb}(): no plug has the id ${quote(id)}. The ids are: ${ids}.`);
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

/** The label of the module that the entry was found in. A provision has none. */
function moduleOf(entry: Entry, loaded: LoadedCatalog): string | undefined {
  const type = loaded.factoryOf(entry)?.type;
  return entry.file ?? (type && loaded.classes.get(type)?.found.label);
}

function entriesIn(label: string | undefined, loaded: LoadedCatalog): Entry[] {
  return loaded.entries.filter((each) => moduleOf(each, loaded) === label);
}

function valuesOf({ imports }: LoadedCatalog, label: string): unknown[] {
  const module = imports.get(label);
  return module && 'exports' in module ? [...exportsOf(module.exports).values()] : [];
}

/** Whether another module exports the class of one of this module's entries. */
function isReExported(label: string, entries: readonly Entry[], loaded: LoadedCatalog): boolean {
  const classes = new Set<unknown>(entries.flatMap((each) => loaded.factoryOf(each)?.type ?? []));
  const exportsOne = (other: string): boolean =>
    other !== label && valuesOf(loaded, other).some((value) => classes.has(value));
  return loaded.stored?.isReExported(label) || [...loaded.imports.keys()].some(exportsOne);
}
