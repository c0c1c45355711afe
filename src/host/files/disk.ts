import path from 'node:path';
import { compareText } from '../../catalog/entry.js';
import { listFiles, type ListOptions } from './list-files.js';
import type { Compiler } from '../../loader/compiler.js';
import { Loader } from '../../loader/loader.js';
import type { Lookup } from '../../loader/resolver.js';
import { ownedPlaces } from '../../store/ownership.js';
import { fromRoot, isWithin, realPathOf, statOf } from '../../files/paths.js';
import { toPattern } from '../../scan/patterns.js';
import { folderOf, type FoundFiles, type ScannedFile, type FindFiles } from '../../scan/find-files.js';
import { withoutExtension } from '../../catalog/module.js';
import type { FileSource, Importables } from '../file-source.js';
import type { Sources } from '../../scan/sources.js';

export interface DiskOptions extends ListOptions {
  readonly lookup: Lookup;
  readonly reloadable: boolean;
  readonly scan: FindFiles;
  readonly compile: Compiler | undefined;
}

interface State extends FoundFiles {
  /** What `discover` and each `add` named. */
  readonly named: readonly Sources[];
  readonly texts: ReadonlyMap<string, string>;
  /** The files whose plugs the host has all removed. */
  readonly dropped: ReadonlySet<string>;
}

/** A package is one thing however its files change, and so is a file whatever its extension. */
const unitOf = (each: ScannedFile): string => each.package?.name ?? withoutExtension(each.file);

/** The files, packages and texts of one host. */
export class DiskFileSource implements FileSource {
  readonly #options: DiskOptions;
  readonly #loader: Loader;
  readonly #realRoot: string;
  #state: State;

  constructor(options: DiskOptions, diagnostics: State['diagnostics']) {
    this.#state = { named: [], texts: new Map(), dropped: new Set(), files: [], folders: [], diagnostics };
    this.#options = options;
    this.#loader = new Loader(options);
    this.#realRoot = realPathOf(options.root);
  }

  get watched(): string[] {
    const paths = this.#state.named
      .flatMap((each) => each.paths ?? [])
      .filter((each) => !String(each).startsWith('!'));
    const linked = this.#state.files
      .flatMap((each) => each.package?.folder ?? [])
      .filter((each) => !each.includes('node_modules'));
    return [...new Set([...paths.map((each) => toPattern(each, this.#options.root).base), ...linked])];
  }

  async list(): Promise<Importables> {
    const { diagnostics, dropped } = this.#state;
    const listed = await listFiles(
      this.#all().filter(({ file }) => !dropped.has(file)),
      this.#options,
      this.#loader,
    );
    return { ...listed, diagnostics: [...diagnostics, ...listed.diagnostics] };
  }

  checkpoint(): () => void {
    const state = this.#state;
    const restoreModules = this.#loader.own.checkpoint();
    return () => {
      const known = new Set(state.files.flatMap(({ file, real }) => (state.dropped.has(file) ? [] : real)));
      const newcomers = this.#all().filter(({ real }) => !known.has(real));
      this.#state = state;
      restoreModules(newcomers.flatMap((each) => this.#evaluatedFor(each)));
    };
  }

  add({ paths, ignore, packages, sources = {} }: Sources): { named: string[]; stale: string[] } {
    const state = this.#state;
    const where = { paths, ignore: [...(state.named[0]?.ignore ?? []), ...(ignore ?? [])], packages };
    const isKnown = state.named.some((each) => JSON.stringify(each) === JSON.stringify(where));
    const found = this.#options.scan(this.#options.root, where, this.#options.debug);
    const texts = Object.entries(sources).map(
      ([name, text]) => [path.resolve(this.#realRoot, name), text] as const,
    );
    const named = [...found.files, ...texts.map(([real]) => this.#textAt(real))].map((each) => each.file);

    const next = {
      ...merge([state, { ...found, files: [] }]),
      files: found.files,
      named: isKnown ? state.named : [...state.named, where],
      texts: new Map([...state.texts, ...texts]),
      dropped: new Set([...state.dropped].filter((each) => !named.includes(each))),
    };
    if (state.named.length > 0)
      return { named, stale: this.#take([...found.files.map(unitOf), ...texts.map(([real]) => real)], next) };
    // At start-up there is nothing to compare with.
    this.#adopt(next);
    return { named, stale: [] };
  }

  drop(file: string): void {
    const { own } = this.#loader;
    const dropped = this.#all().find((each) => each.file === file);
    if (!dropped) return;
    const texts = new Map(this.#state.texts);
    // A module that others import stays, or they would know its classes and the next import would not.
    const isUnused = own.withImporters([dropped.real]).size === 1;
    if (isUnused) own.forget(this.#evaluatedFor(dropped));
    const isGone = isUnused && texts.delete(dropped.real);
    this.#adopt({
      ...this.#state,
      texts,
      dropped: isGone ? this.#state.dropped : new Set([...this.#state.dropped, file]),
    });
  }

  /** The units that have come, gone or moved, and the real paths of the other files that were edited. */
  differences(): string[] {
    const [before, now] = [this.#state.files, this.#rescan().files];
    const gone = notAmong(before, now);
    const explained = new Set(gone.flatMap((each) => this.#evaluatedFor(each)));
    const edited = this.#loader.own.edited().filter((each) => !explained.has(each));
    return [...new Set([...gone, ...notAmong(now, before)].map(unitOf)), ...edited];
  }

  savedAt(difference: string): number | undefined {
    return path.isAbsolute(difference) ? statOf(difference)?.ctimeMs : undefined;
  }

  take(differences: readonly string[]): string[] {
    return this.#take(differences, { ...this.#state, ...this.#rescan() });
  }

  renew(file?: string): string[] {
    const { own } = this.#loader;
    if (file === undefined) return this.take([...this.differences(), ...own.files]);
    const renewed = this.#all().find(
      (each) => each.file === file || (each.isCatalog && file.startsWith(`${folderOf(each)}/`)),
    );
    if (!renewed) return [file];
    if (renewed.package) return [file, ...this.take([unitOf(renewed), ...this.#evaluatedFor(renewed)])];
    return [file, ...this.#forget([renewed.real, ...own.edited(own.withImports([renewed.real]))])];
  }

  /** Moves to `next`, but keeps the listing of every unit that is not among the differences. */
  #take(differences: readonly string[], next: State): string[] {
    const chosen = new Set(differences);
    const isChosen = (each: ScannedFile): boolean => chosen.has(unitOf(each));
    const gone = new Set(notAmong(this.#state.files.filter(isChosen), next.files));
    const stale = this.#forget([
      ...[...gone].flatMap((each) => this.#evaluatedFor(each)),
      ...differences.filter(path.isAbsolute),
    ]);
    const kept = this.#state.files.filter((each) => !gone.has(each));
    this.#adopt({ ...next, files: eachOnce([...kept, ...next.files.filter(isChosen)]) });
    return stale;
  }

  /** The file itself or, for a package, all of it that was evaluated here. */
  #evaluatedFor({ real, package: info }: ScannedFile): string[] {
    return info ? [real, ...this.#loader.own.files.filter((each) => isWithin(info.folder, each))] : [real];
  }

  /** Returns the listed files that must be imported anew. */
  #forget(files: readonly string[]): string[] {
    const { own, resolver } = this.#loader;
    const stale = own.withImporters(files);
    own.forget(stale);
    resolver.reset();
    const listed = new Map(this.#all().map((each) => [each.real, each.file]));
    const catalogs = this.#state.files.filter((each) => each.isCatalog);
    return [...stale].flatMap((real) => {
      const catalog = catalogs.find((each) => isWithin(each.package!.folder, real));
      return (
        listed.get(real) ?? (catalog ? `${folderOf(catalog)}/${fromRoot(catalog.package!.folder, real)}` : [])
      );
    });
  }

  #adopt(state: State): void {
    this.#state = state;
    const { reloadable, lookup } = this.#options;
    Object.assign(this.#loader.own, { texts: state.texts, places: ownedPlaces(state, lookup, reloadable) });
  }

  #rescan(): FoundFiles {
    return merge(this.#state.named.map((each) => this.#options.scan(this.#options.root, each)));
  }

  #all(): ScannedFile[] {
    const { files, texts } = this.#state;
    return [
      ...files.filter(({ real }) => !texts.has(real)),
      ...[...texts.keys()].map((real) => this.#textAt(real)),
    ];
  }

  #textAt(real: string): ScannedFile {
    return { file: fromRoot(this.#realRoot, real), real };
  }
}

function notAmong(files: readonly ScannedFile[], others: readonly ScannedFile[]): ScannedFile[] {
  const signatureOf = (each: ScannedFile): string => `${each.file}\0${each.real}\0${each.package?.version}`;
  const signatures = new Set(others.map(signatureOf));
  return files.filter((each) => !signatures.has(signatureOf(each)));
}

function merge(scans: readonly FoundFiles[]): FoundFiles {
  const diagnostics = new Map(
    scans.flatMap((each) => each.diagnostics.map((one) => [one.message, one] as const)),
  );
  return {
    files: eachOnce(scans.flatMap((each) => each.files)),
    folders: [...new Set(scans.flatMap((each) => each.folders))],
    diagnostics: [...diagnostics.values()],
  };
}

/** Each real file as it was first found, in the order of their paths. */
function eachOnce(files: readonly ScannedFile[]): ScannedFile[] {
  const byReal = new Map<string, ScannedFile>();
  for (const each of files) if (!byReal.has(each.real)) byReal.set(each.real, each);
  return [...byReal.values()].toSorted((a, b) => compareText(a.file, b.file));
}
