import type { Token } from '../../decorators/contract.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { ImportableModule } from '../catalog/module.js';
import type { StoredSource } from './stored-source.js';
import { LazyModule, type Keeper } from './lazy-module.js';
import { TokenFinder } from './token-finder.js';

const filesAtOnce = 64;

export interface Earlier {
  readonly stock: LazyCatalog;
  readonly stale: ReadonlySet<string>;
  /** The files that could not be described this time. One that is imported already goes on as it was. */
  readonly failed: ReadonlySet<string | undefined>;
}

/** The plugs that a host knows from stored catalogs, imported when they are needed. */
export class LazyCatalog {
  /** The files whose plugs could not be stored. */
  readonly eager: readonly ImportableModule[];
  readonly #shelves: readonly LazyModule[];
  /** Shared with the stocks before and after a change, as an open scope may still need an earlier entry. */
  readonly #shelfOf: WeakMap<Entry, LazyModule>;
  readonly #finder: TokenFinder;

  /** A shelf of an `earlier` stock stays, with its entries, unless its file is `stale` or is described otherwise now. */
  constructor(sources: readonly StoredSource[], keeper: Keeper, earlier?: Earlier) {
    this.eager = sources.flatMap((source) =>
      source.files.filter((each) => each.eager).map((each) => source.open(each.file)),
    );
    this.#shelfOf = earlier ? earlier.stock.#shelfOf : new WeakMap();

    const standing = earlier
      ? earlier.stock.#shelves.filter(({ stored }) => !earlier.stale.has(stored.file))
      : [];
    const before = new Map(standing.map((each) => [each.stored.file, each]));
    const shelves = new Map(
      standing
        .filter((each) => each.isOpened && earlier?.failed.has(each.stored.file))
        .map((each) => [each.stored.file, each]),
    );
    for (const source of sources) {
      for (const stored of source.files) {
        if (shelves.has(stored.file)) continue;
        const old = before.get(stored.file);
        const holds =
          old && (old.isOpened || JSON.stringify(old.stored.plugs) === JSON.stringify(stored.plugs));
        shelves.set(stored.file, holds ? old : new LazyModule(stored, source, keeper));
      }
    }
    this.#shelves = [...shelves.values()];
    for (const shelf of this.#shelves) for (const entry of shelf.entries) this.#shelfOf.set(entry, shelf);
    this.#finder = new TokenFinder(keeper.linker, this.#shelves);
  }

  /** Whether the file has a shelf. */
  holds(file: string | undefined): boolean {
    return this.#shelves.some((each) => each.stored.file === file);
  }

  /** Whether another file exports a plug of this one. */
  isPassedOn(file: string): boolean {
    return this.#shelves.some((each) => each.stored.passesOn?.includes(file));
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
