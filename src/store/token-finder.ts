import type { Token } from '../../decorators/contract.js';
import type { TokenRef } from '../catalog/entry.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import { hintOf, isUnique, shapeOf, type StoredToken } from '../catalog/stored.js';
import { append } from '../catalog/lists.js';
import type { LazyModule } from './lazy-module.js';

interface Candidate extends StoredToken {
  readonly key: string;
  /** A file that mentions the token, whose import identifies it when it has no home. */
  readonly module: LazyModule;
  readonly isPlug: boolean;
}

/** Finds the key under which stored catalogs know one of the host's classes or unique symbols. */
export class TokenFinder {
  readonly #tokens: TokenRegistry;
  readonly #modules: readonly LazyModule[];
  /** Built on first need: a host that uses only contracts never pays for it. */
  #byShape: Map<string, Candidate[]> | undefined;

  constructor(tokens: TokenRegistry, modules: readonly LazyModule[]) {
    this.#tokens = tokens;
    this.#modules = modules;
  }

  /** A ref to all that the token may be, when only an import could tell. */
  candidatesOf(token: Token): TokenRef | undefined {
    const [first, ...others] = this.#candidatesFor(token);
    return first && { key: first.key, name: first.name, formerly: others.map((each) => each.key) };
  }

  /** Imports as little as it takes to link the token to its stored key, or to know that it has none. */
  async identify(token: Token): Promise<void> {
    if (!isUnique(token)) return;
    for (const { key, home, module } of this.#candidatesFor(token)) {
      if (home) {
        if ((await module.tokenAt(home)).token === token) this.#tokens.link(token, key);
      } else {
        await module.load();
      }
      if (this.#tokens.knows(token)) return;
    }
    this.#tokens.refOf(token);
  }

  #candidatesFor(token: Token): Candidate[] {
    if (!isUnique(token) || this.#tokens.knows(token)) return [];
    const { name, shape } = hintOf(token);
    const alike = (this.#byShape ??= this.#index()).get(shape) ?? [];
    const open = alike.filter((each) => !each.module.isLoaded);
    const named = open.filter((each) => each.name === name);
    // A token that a plug only mentions usually lives in a file that the host has imported anyway.
    return (named.length > 0 ? named : open.filter((each) => !each.module.source.keepsNames)).toSorted(
      (a, b) => Number(a.isPlug) - Number(b.isPlug),
    );
  }

  #index(): Map<string, Candidate[]> {
    const candidates = new Map<string, Candidate>();
    for (const module of this.#modules) {
      for (const [key, token] of Object.entries(module.stored.tokens ?? {})) {
        if (!candidates.has(key)) candidates.set(key, { ...token, key, module, isPlug: false });
      }
      for (const { entry, className, exportName } of module.stored.plugs) {
        if (entry.method) continue;
        const home = { file: module.stored.file, path: [exportName] };
        candidates.set(entry.key, {
          key: entry.key,
          name: className,
          shape: shapeOf(entry.members),
          home,
          module,
          isPlug: true,
        });
      }
    }
    const byShape = new Map<string, Candidate[]>();
    for (const each of candidates.values()) append(byShape, each.shape, each);
    return byShape;
  }
}
