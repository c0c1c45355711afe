import { PlugError } from '../../decorators/plug-error.js';
import { aString, check } from '../../decorators/rules.js';
import { quote } from '../catalog/diagnostic.js';
import { classIdOf, type Entry } from '../catalog/entry.js';
import { exportsOf } from '../catalog/module.js';
import type { Host } from '../host/host.js';
import type { LoadedCatalog } from '../host/loaded-catalog.js';
import { isAmong } from '../plan/admission.js';
import { idsOf } from '../plan/choice.js';

/** The entry that holds an id, accepted or not. Throws `NO_MATCH` in the name of `method` if there is none. */
export function entryOf({ composition, container }: Host, id: string, method: string): Entry {
  check(`${method}(): the id`, id, aString);
  const entries = composition.loaded.entries.filter((each) => !isAmong(composition.removed, each));
  const entry =
    container.table.plan.steps.find((each) => each.entry.id === id)?.entry ??
    entries.find((each) => each.id === id);
  if (entry) return entry;
  throw new PlugError(
    'NO_MATCH',
    `${method}(): no plug has the id ${quote(id)}. The ids are: ${idsOf(entries)}.`,
  );
}

/** An entry's class, or for a method the class that declares it. */
function classOf(entry: Entry, loaded: LoadedCatalog): unknown {
  const factory = loaded.factoryOf(entry);
  return classIdOf(entry) === undefined ? factory?.type : factory?.asks[0];
}

/** The label of the module that the entry was found in. A provision has none. */
export function moduleOf(entry: Entry, loaded: LoadedCatalog): string | undefined {
  return entry.file ?? loaded.classes.get(classOf(entry, loaded) as never)?.found.label;
}

export function entriesIn(label: string | undefined, loaded: LoadedCatalog): Entry[] {
  return loaded.entries.filter((each) => moduleOf(each, loaded) === label);
}

/** The ids of what these modules declare or export. */
export function idsIn(labels: ReadonlySet<string>, loaded: LoadedCatalog): Set<string> {
  const exported = new Set([...labels].flatMap((each) => valuesOf(loaded, each)));
  const isTheirs = (entry: Entry): boolean => labels.has(entry.file!) || exported.has(classOf(entry, loaded));
  return new Set(loaded.entries.filter(isTheirs).map((each) => each.id));
}

function valuesOf({ imports }: LoadedCatalog, label: string): unknown[] {
  const module = imports.get(label);
  return module && 'exports' in module ? [...exportsOf(module.exports).values()] : [];
}

/** Whether another module exports the class of one of this module's entries. */
export function isReExported(label: string, entries: readonly Entry[], loaded: LoadedCatalog): boolean {
  const classes = new Set(entries.flatMap((each) => classOf(each, loaded) ?? []));
  const exportsOne = (other: string): boolean =>
    other !== label && valuesOf(loaded, other).some((value) => classes.has(value as object));
  return loaded.stored?.isReExported(label) || [...loaded.imports.keys()].some(exportsOne);
}
