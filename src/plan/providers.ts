import { keysOf, wrappedBy, type Entry, type TokenRef } from '../catalog/entry.js';
import { append } from '../catalog/lists.js';

const none: readonly Entry[] = [];

/** Knows which entries implement a token, and which wrap it. */
export class Providers {
  readonly #byKey = new Map<string, Entry[]>();
  readonly #wrappers = new Map<string, Entry[]>();
  /** Entries that name no contract, by each of their members. */
  readonly #byMember = new Map<string, Entry[]>();
  readonly #own = new Map<string, Entry>();
  readonly #provided = new Set<string>();
  readonly #answers = new Map<string, readonly Entry[]>();
  readonly #external: ReadonlySet<string>;

  constructor(entries: Iterable<Entry>, external: ReadonlySet<string>) {
    this.#external = external;
    for (const entry of entries) {
      const wrapped = wrappedBy(entry);
      if (wrapped) {
        for (const key of keysOf(wrapped)) append(this.#wrappers, key, entry);
        continue;
      }
      this.#own.set(entry.key, entry);
      if (entry.kind === 'provided') this.#provided.add(entry.contracts[0]!.key);
      for (const key of entry.bases) append(this.#byKey, key, entry);
      for (const token of entry.contracts) for (const key of keysOf(token)) append(this.#byKey, key, entry);
      if (entry.contracts.length === 0) for (const name of entry.members) append(this.#byMember, name, entry);
    }
  }

  /** Asked for one instance of a class, the class itself wins over its subclasses. */
  of(token: TokenRef, asked: 'one' | 'all'): readonly Entry[] {
    const own = this.#own.get(token.key);
    if (own && (asked === 'one' || !this.#byKey.has(token.key)) && !this.#provided.has(token.key))
      return [own];
    // Copies of one contract may differ in their members and earlier ids.
    const { key, formerly, members } = token;
    const question = formerly || members?.length ? JSON.stringify([key, formerly, members]) : key;
    let answer = this.#answers.get(question);
    if (!answer) this.#answers.set(question, (answer = this.#search(token, own)));
    return answer;
  }

  wrappersOf(token: TokenRef): readonly Entry[] {
    if (this.#wrappers.size === 0) return none;
    return [...new Set(keysOf(token).flatMap((key) => this.#wrappers.get(key) ?? none))];
  }

  #search(token: TokenRef, own: Entry | undefined): readonly Entry[] {
    const [first, ...rest] = token.members ?? [];
    const withFirst = (first !== undefined && this.#byMember.get(first)) || none;
    const found = [
      ...new Set([
        ...(own ? [own] : none),
        ...keysOf(token).flatMap((key) => this.#byKey.get(key) ?? none),
        ...withFirst.filter((entry) => rest.every((name) => entry.members.includes(name))),
      ]),
    ];
    const provided = found.filter((entry) => entry.kind === 'provided');
    if (provided.length > 0) return provided;
    // An external implementation wins over a found service, as a provision does.
    return this.#external.has(token.key) ? found.filter((entry) => entry.kind === 'plug') : found;
  }
}
