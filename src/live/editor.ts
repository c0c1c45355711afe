import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { aString, check, checkOptions } from '../../decorators/rules.js';
import { quote, shorten } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import { exportsOf } from '../catalog/find-classes.js';
import type { Generation } from '../container/generation.js';
import { nextGeneration } from '../container/next-generation.js';
import { loadCatalog, type LoadedCatalog } from '../host/load-catalog.js';
import { isReloadable, sourceRules } from '../host/options.js';
import { listModules } from '../scan/list-modules.js';
import { labelOf } from '../catalog/module.js';
import type { Sources } from '../scan/sources.js';
import type { Change } from './api.js';
import { applyChange, planOf, type Proposal } from './apply-change.js';
import type { Stage } from './transition.js';

/** How long a plug must stay gone from the disk before it counts as deleted. */
const graceMilliseconds = 300;
const mostWaits = 10;

/** Turns each kind of live change into a proposal for a new composition. */
export class Editor {
  readonly #stage: Stage;
  #additions: number = 0;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  add(sources: Sources): Promise<Change> {
    checkOptions('add()', sources, sourceRules);
    return this.#apply(async (before) => {
      // Named to sort after the first modules, so that a class that is added twice keeps its id.
      const modules = listModules(sources.modules ?? [], `modules/x${++this.#additions}-`);
      const labels = modules.map(labelOf);
      const files = this.#stage.host.files.add(sources);
      const named = new Set([...files.named, ...labels]);
      const stale = new Set([...files.stale, ...labels, ...this.#failed().filter((each) => named.has(each))]);
      const given = [...before.gathered.given.filter((each) => !labels.includes(labelOf(each))), ...modules];
      const gathered = await loadCatalog(this.#stage.host, given, before.gathered, stale);

      const exported = new Set([...named].flatMap((each) => valuesOf(gathered, each)));
      const isNamed = (entry: Entry): boolean =>
        named.has(entry.file!) || exported.has(this.#stage.host.runtime.linker.recipes.get(entry)?.type);
      const revived = new Set(
        gathered
          .catalog()
          .entries.filter(isNamed)
          .map((each) => each.id),
      );
      const removed = new Set([...before.removed].filter((id) => !revived.has(id)));

      const known = new Set(before.gathered.catalog().diagnostics.map((each) => each.file));
      const isNew = (file: string | undefined): boolean =>
        !known.has(file) || files.stale.includes(file!) || labels.includes(file!);
      const faults = gathered
        .catalog()
        .diagnostics.filter(({ severity, file }) => severity === 'error' && isNew(file));
      return {
        composition: { ...before, gathered, removed },
        stale,
        faults,
        mustWork: ({ id }) => revived.has(id),
      };
    });
  }

  remove(id: string): Promise<Change> {
    const entry = this.#entryOf(id, 'remove');
    return this.#apply(async (before) => {
      const removed = new Set([...before.removed, id]);
      const label = this.#labelOf(entry);
      const residents = before.gathered.catalog().entries.filter((each) => this.#labelOf(each) === label);
      // A module goes with its last plug, so that its code is freed, unless another module exports one of its classes.
      const classes = new Set<unknown>(
        residents.map((each) => this.#stage.host.runtime.linker.recipes.get(each)?.type),
      );
      const isShown = [...before.gathered.imports.keys()].some(
        (each) =>
          each !== label && valuesOf(before.gathered, each).some((value) => value && classes.has(value)),
      );
      if (
        label === undefined ||
        isShown ||
        before.gathered.stock?.isPassedOn(label) ||
        !residents.every((each) => removed.has(each.id))
      )
        return { composition: { ...before, removed } };

      this.#stage.host.files.drop(label);
      const given = before.gathered.given.filter((each) => labelOf(each) !== label);
      const gathered = await loadCatalog(this.#stage.host, given, before.gathered);
      const remaining = new Set(
        gathered
          .catalog()
          .entries.filter((each) => this.#labelOf(each, gathered) === label)
          .map((each) => each.id),
      );
      for (const each of residents) if (!remaining.has(each.id)) removed.delete(each.id);
      return { composition: { ...before, gathered, removed } };
    });
  }

  reload(id?: string): Promise<Change> {
    const { options, files } = this.#stage.host;
    if (!isReloadable(options)) {
      throw new PlugError(
        'INVALID_OPTION',
        'reload(): Node never evaluates a module twice. Pass reloadable: true or watch: true to discover().',
      );
    }
    if (id === undefined) return this.#regather(() => [...files.renew(), ...this.#failed()]);
    const label = this.#labelOf(this.#entryOf(id, 'reload'));
    return this.#regather(() => (label === undefined ? [] : files.renew(label)));
  }

  /**
   * Takes these differences from the disk, and gives the files that have failed a new try. `hasInterrupted`
   * says that the change was refused after it had stopped an exclusive plug.
   */
  async follow(differences: readonly string[]): Promise<{ change: Change; hasInterrupted: boolean }> {
    const stage = this.#stage;
    const { host } = stage;
    const serving = stage.current();
    const change = await this.#apply(async (before) => {
      const { given, imports } = before.gathered;
      const retried = this.#failed().filter((label) => (imports.get(label) as Diagnostic).code !== 'TIMEOUT');
      const stale = new Set([...host.files.take(differences), ...retried]);
      let gathered = await loadCatalog(host, given, before.gathered, stale);

      // In the middle of a save a file is empty or absent, which looks like the deletion of its plugs.
      for (let waits = 0; waits < mostWaits && hasVanished(serving, gathered); waits++) {
        await new Promise((resolve) => setTimeout(resolve, graceMilliseconds));
        stage.owner.assertOpen();
        const moved = host.files.differences().filter((each) => differences.includes(each));
        const labels = host.files.take(moved);
        for (const each of labels) stale.add(each);
        gathered = await loadCatalog(host, given, gathered, new Set(labels));
        if (moved.length === 0) break;
      }
      return { composition: { ...before, gathered }, stale };
    }, false);
    return { change, hasInterrupted: !change.applied && stage.current() !== serving };
  }

  enable(id: string): Promise<Change> {
    if (!this.#stage.composition.disabled.has(id)) this.#entryOf(id, 'enable');
    return this.#apply(async (before) => ({
      composition: { ...before, disabled: new Set([...before.disabled].filter((each) => each !== id)) },
      mustWork: (entry) => entry.id === id,
    }));
  }

  disable(id: string): Promise<Change> {
    this.#entryOf(id, 'disable');
    return this.#apply(async (before) => ({
      composition: { ...before, disabled: new Set([...before.disabled, id]) },
    }));
  }

  /** Plans again after an import has shown a stored entry to be out of date. The class wins, whatever that costs. */
  async replan(): Promise<Generation> {
    const stage = this.#stage;
    const { plan } = await planOf(stage.composition, stage.host);
    void stage.commit(nextGeneration(stage.current(), plan));
    return stage.current();
  }

  #regather(edit: () => readonly string[]): Promise<Change> {
    return this.#apply(async (before) => {
      const stale = new Set(edit());
      const gathered = await loadCatalog(this.#stage.host, before.gathered.given, before.gathered, stale);
      return { composition: { ...before, gathered }, stale };
    });
  }

  #apply(
    propose: (before: Stage['composition']) => Promise<Proposal>,
    mayThrow: boolean = true,
  ): Promise<Change> {
    return applyChange(this.#stage, propose, mayThrow && this.#stage.host.runtime.strict);
  }

  #entryOf(id: string, verb: string): Entry {
    check(`${verb}(): the id`, id, aString);
    const { composition } = this.#stage;
    const entries = composition.gathered
      .catalog()
      .entries.filter((each) => !composition.removed.has(each.id));
    const entry =
      this.#stage.current().plan.steps.find((each) => each.entry.id === id)?.entry ??
      entries.find((each) => each.id === id);
    if (entry) return entry;
    const ids = shorten(entries.map((each) => quote(each.id))).join(', ');
    throw new PlugError('NO_MATCH', `${verb}(): no plug has the id ${quote(id)}. The ids are: ${ids}.`);
  }

  #labelOf(entry: Entry, gathered: LoadedCatalog = this.#stage.composition.gathered): string | undefined {
    const type = this.#stage.host.runtime.linker.recipes.get(entry)?.type;
    return entry.file ?? (type && gathered.classes.get(type)?.found.label);
  }

  #failed(): string[] {
    return [...this.#stage.composition.gathered.imports].flatMap(([label, outcome]) =>
      'code' in outcome ? label : [],
    );
  }
}

function valuesOf({ imports }: LoadedCatalog, label: string): unknown[] {
  const module = imports.get(label);
  return module && 'exports' in module ? [...exportsOf(module.exports).values()] : [];
}

/** Whether a plug is gone from a file that has no fault to explain it. */
function hasVanished({ plan }: Generation, gathered: LoadedCatalog): boolean {
  const { entries, diagnostics } = gathered.catalog();
  const ids = new Set(entries.map((each) => each.id));
  const faulty = new Set(diagnostics.filter((each) => each.severity === 'error').map((each) => each.file));
  return plan.steps.some(({ entry }) => !ids.has(entry.id) && !faulty.has(entry.file));
}
