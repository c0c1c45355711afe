import path from 'node:path';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { withoutExtension } from '../../catalog/module.js';
import { realPathOf, statOf } from '../../files/paths.js';
import type { Loader } from '../../loader/loader.js';
import { mergeScans, missingFrom, uniqueFiles } from '../../scan/compare-scans.js';
import { folderOf, type FoundFiles, type ScannedFile } from '../../scan/find-files.js';
import type { Sources } from '../../scan/sources.js';
import { ownedPaths } from '../../store/owned-paths.js';
import type { FileSource, Importables } from '../file-source.js';
import { allFiles, noFiles, textFile, watchedPaths, type FileSet } from './file-set.js';
import { listFiles, type FileOptions } from './list-files.js';
import { forgetModules, modulesOf } from './stale-modules.js';

/** What is added and removed as one: a package with all its files, or a file whatever its extension. */
const unitOf = (each: ScannedFile): string => each.package?.name ?? withoutExtension(each.file);

/** Moves a host from one {@link FileSet} to the next, and keeps its loader in step. */
export class DiskFileSource implements FileSource {
  readonly #options: FileOptions;
  readonly #loader: Loader;
  readonly #realRoot: string;
  #current: FileSet;

  constructor(options: FileOptions, diagnostics: readonly Diagnostic[]) {
    this.#options = options;
    this.#loader = options.loader;
    this.#realRoot = realPathOf(options.root);
    this.#current = { ...noFiles, diagnostics };
  }

  get watched(): string[] {
    return watchedPaths(this.#current, this.#options.root);
  }

  async list(): Promise<Importables> {
    const { diagnostics, dropped } = this.#current;
    const files = this.#files.filter(({ file }) => !dropped.has(file));
    const listed = await listFiles(files, this.#options);
    return { ...listed, diagnostics: [...diagnostics, ...listed.diagnostics] };
  }

  checkpoint(): () => void {
    const saved = this.#current;
    const restoreModules = this.#loader.own.checkpoint();
    return () => {
      const known = new Set(saved.files.flatMap(({ file, real }) => (saved.dropped.has(file) ? [] : real)));
      const added = this.#files.filter(({ real }) => !known.has(real));
      this.#current = saved;
      restoreModules(this.#modulesOf(added));
    };
  }

  add(given: Sources): { named: string[]; stale: string[] } {
    const { paths, ignore, packages, sources: byName = {} } = given;
    const current = this.#current;
    const { scan, root, debug } = this.#options;
    const [first] = current.sources;
    const packageKey = given.packageKey ?? first?.packageKey;
    const added = { paths, ignore: [...(first?.ignore ?? []), ...(ignore ?? [])], packages, packageKey };
    const isKnown = current.sources.some((each) => JSON.stringify(each) === JSON.stringify(added));
    const found = scan(root, added, debug);
    const texts = Object.entries(byName).map(
      ([name, text]) => [path.resolve(this.#realRoot, name), text] as const,
    );
    const named = [...found.files, ...texts.map(([real]) => textFile(real, this.#realRoot))].map(
      (each) => each.file,
    );

    const next = {
      ...mergeScans([current, { ...found, files: [] }]),
      files: found.files,
      sources: isKnown ? current.sources : [...current.sources, added],
      texts: new Map([...current.texts, ...texts]),
      dropped: new Set([...current.dropped].filter((each) => !named.includes(each))),
    };
    if (current.sources.length > 0)
      return { named, stale: this.#take([...found.files.map(unitOf), ...texts.map(([real]) => real)], next) };
    // At start-up there is nothing to compare with.
    this.#moveTo(next);
    return { named, stale: [] };
  }

  drop(file: string): void {
    const { own } = this.#loader;
    const scanned = this.#files.find((each) => each.file === file);
    if (!scanned) return;
    const { dropped } = this.#current;
    const texts = new Map(this.#current.texts);
    // A module that others import stays loaded, or a later import would make a second copy of its classes.
    const isUnused = own.withImporters([scanned.real]).size === 1;
    if (isUnused) own.forget(this.#modulesOf([scanned]));
    const isGone = isUnused && texts.delete(scanned.real);
    this.#moveTo({ ...this.#current, texts, dropped: isGone ? dropped : new Set([...dropped, file]) });
  }

  /** The units that have come, gone or moved, and the real paths of the other files that were edited. */
  differences(): string[] {
    const [before, now] = [this.#current.files, this.#rescan().files];
    const gone = missingFrom(before, now);
    const goneModules = new Set(this.#modulesOf(gone));
    const edited = this.#loader.own.edited().filter((each) => !goneModules.has(each));
    return [...new Set([...gone, ...missingFrom(now, before)].map(unitOf)), ...edited];
  }

  savedAt(difference: string): number | undefined {
    return path.isAbsolute(difference) ? statOf(difference)?.ctimeMs : undefined;
  }

  take(differences: readonly string[]): string[] {
    return this.#take(differences, { ...this.#current, ...this.#rescan() });
  }

  renew(file?: string): string[] {
    const { own } = this.#loader;
    if (file === undefined) return this.take([...this.differences(), ...own.files]);
    const renewed = this.#files.find(
      (each) => each.file === file || (each.isCatalog && file.startsWith(`${folderOf(each)}/`)),
    );
    if (!renewed) return [file];
    if (renewed.package) return [file, ...this.take([unitOf(renewed), ...this.#modulesOf([renewed])])];
    const edited = own.edited(own.withImports([renewed.real]));
    return [file, ...forgetModules([renewed.real, ...edited], this.#files, this.#loader)];
  }

  /** Moves to `next` for the units among the differences. The files of every other unit stay as they are. */
  #take(differences: readonly string[], next: FileSet): string[] {
    const chosen = new Set(differences);
    const isChosen = (each: ScannedFile): boolean => chosen.has(unitOf(each));
    const gone = new Set(missingFrom(this.#current.files.filter(isChosen), next.files));
    const changed = [...this.#modulesOf([...gone]), ...differences.filter(path.isAbsolute)];
    const stale = forgetModules(changed, this.#files, this.#loader);
    const kept = this.#current.files.filter((each) => !gone.has(each));
    this.#moveTo({ ...next, files: uniqueFiles([...kept, ...next.files.filter(isChosen)]) });
    return stale;
  }

  #moveTo(next: FileSet): void {
    const { reloadable, lookup } = this.#options;
    this.#current = next;
    this.#loader.own.texts = next.texts;
    this.#loader.own.paths = ownedPaths(next, lookup, reloadable);
  }

  #rescan(): FoundFiles {
    const { scan, root } = this.#options;
    return mergeScans(this.#current.sources.map((each) => scan(root, each)));
  }

  #modulesOf(files: readonly ScannedFile[]): string[] {
    return files.flatMap((each) => modulesOf(each, this.#loader));
  }

  get #files(): ScannedFile[] {
    return allFiles(this.#current, this.#realRoot);
  }
}
