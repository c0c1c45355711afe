import type { Token } from '../../decorators/contract.js';
import type { TokenRef } from '../catalog/entry.js';
import { exportsOf } from '../catalog/find-classes.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import { hintOf, isUnique, shapeOf, type StoredToken } from '../catalog/stored.js';
import { append } from '../catalog/lists.js';
import type { LazyModule } from './lazy-module.js';

interface Candidate extends StoredToken {
  readonly key: string;
  /** A file that mentions the token, whose import identifies it when it has no home. */
  readonly shelf: LazyModule;
  readonly isPlug: boolean;
}

/** Finds the key under which stored catalogs know one of the host's classes or unique symbols. */
export class TokenFinder {
  readonly #linker: TokenRegistry;
  readonly #shelves: readonly LazyModule[];
  /** Built on first need: a host that uses only contracts never pays for it. */
  #byShape: Map<string, Candidate[]> | undefined;

  constructor(linker: TokenRegistry, shelves: readonly LazyModule[]) {
    this.#linker = linker;
    this.#shelves = shelves;
  }

  /** A ref to all that the token may be, when only an import could tell. */
  guess(token: Token): TokenRef | undefined {
    const [first, ...others] = this.#candidatesFor(token);
    return first && { key: first.key, name: first.name, formerly: others.map((each) => each.key) };
  }

  /** Imports as little as it takes to link the token to its stored key, or to know that it has none. */
  async identify(token: Token): Promise<void> {
    if (!isUnique(token)) return;
    for (const { key, home, shelf } of this.#candidatesFor(token)) {
      if (home) {
        const exports = await shelf.importBeside(home.file);
        const [name = '', ...path] = home.path;
        const found =
          exports && path.reduce((holder, each) => Object(holder)[each], exportsOf(exports).get(name));
        if (found === token) this.#linker.link(token, key);
      } else {
        await shelf.load();
      }
      if (this.#linker.knows(token)) return;
    }
    this.#linker.refOf(token);
  }

  #candidatesFor(token: Token): Candidate[] {
    if (!isUnique(token) || this.#linker.knows(token)) return [];
    const { name, shape } = hintOf(token);
    const alike = (this.#byShape ??= this.#index()).get(shape) ?? [];
    const open = alike.filter((each) => !each.shelf.isLoaded);
    const named = open.filter((each) => each.name === name);
    // A token that a plug only mentions usually lives in a file that the host has imported anyway.
    return (named.length > 0 ? named : open.filter((each) => !each.shelf.source.keepsNames)).toSorted(
      (a, b) => Number(a.isPlug) - Number(b.isPlug),
    );
  }

  #index(): Map<string, Candidate[]> {
    const candidates = new Map<string, Candidate>();
    for (const shelf of this.#shelves) {
      for (const [key, token] of Object.entries(shelf.stored.tokens ?? {})) {
        if (!candidates.has(key)) candidates.set(key, { ...token, key, shelf, isPlug: false });
      }
      for (const { entry, className, exportName } of shelf.stored.plugs) {
        const home = { file: shelf.stored.file, path: [exportName] };
        candidates.set(entry.key, {
          key: entry.key,
          name: className,
          shape: shapeOf(entry.members),
          home,
          shelf,
          isPlug: true,
        });
      }
    }
    const byShape = new Map<string, Candidate[]>();
    for (const each of candidates.values()) append(byShape, each.shape, each);
    return byShape;
  }
}
