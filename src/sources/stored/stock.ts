import type { Token } from '../../../decorators/contract.js';
import type { Entry, TokenRef } from '../../catalog/entry.js';
import type { Importable, StoredSource } from '../sources.js';
import { Shelf, type Keeper } from './shelf.js';
import { TokenFinder } from './token-finder.js';

const filesAtOnce = 64;

/** The plugs that a host knows from stored catalogs, imported when they are needed. */
export class Stock {
  /** The files whose plugs could not be stored. */
  readonly eager: readonly Importable[];
  readonly #shelves: readonly Shelf[];
  readonly #shelfOf = new Map<Entry, Shelf>();
  readonly #finder: TokenFinder;

  constructor(sources: readonly StoredSource[], keeper: Keeper) {
    this.eager = sources.flatMap((source) =>
      source.files.filter((each) => each.eager).map((each) => source.open(each.file)),
    );
    const shelves = new Map<string, Shelf>();
    for (const source of sources) {
      for (const each of source.files)
        if (!shelves.has(each.file)) shelves.set(each.file, new Shelf(each, source, keeper));
    }
    this.#shelves = [...shelves.values()];
    for (const shelf of this.#shelves) for (const entry of shelf.entries) this.#shelfOf.set(entry, shelf);
    this.#finder = new TokenFinder(keeper.linker, this.#shelves);
  }

  /** What is known now: an entry is replaced or dropped once an import shows it to be out of date. */
  get entries(): Entry[] {
    return this.#shelves.flatMap((each) => each.entries);
  }

  guess(token: Token): TokenRef | undefined {
    return this.#finder.guess(token);
  }

  identify(token: Token): Promise<void> {
    return this.#finder.identify(token);
  }

  /** Imports the files of these entries. Resolves to whether all of them still stand. */
  async load(entries: readonly Entry[]): Promise<boolean> {
    const shelves = new Set(entries.flatMap((entry) => this.#shelfOf.get(entry) ?? []));
    const queue = shelves.values();
    const work = async (): Promise<void> => {
      for (const shelf of queue) await shelf.load();
    };
    await Promise.all(Array.from({ length: Math.min(filesAtOnce, shelves.size) }, work));
    return entries.every((entry) => this.#shelfOf.get(entry)?.entries.includes(entry) ?? true);
  }
}
