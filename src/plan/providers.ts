import type { Diagnostic } from '../../decorators/plug-error.js';
import { keysOf, wrappedBy, type Entry, type TokenRef } from '../catalog/entry.js';
import { append } from '../catalog/lists.js';
import type { PlanOptions } from './plan.js';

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
  readonly #sets = new WeakMap<readonly Entry[], ReadonlySet<Entry>>();
  readonly #options: PlanOptions;
  /** Where the host provides one of these classes itself, that provision implements all that the class does. */
  readonly #replaced: ReadonlySet<Entry>;

  constructor(entries: readonly Entry[], leftOut: ReadonlyMap<Entry, Diagnostic>, options: PlanOptions) {
    const withCode = (code: Diagnostic['code']): Entry[] =>
      [...leftOut.keys()].filter((entry) => leftOut.get(entry)!.code === code);
    this.#options = options;
    this.#replaced = new Set(withCode('REPLACED'));
    // A disabled or replaced class makes way for its subclasses. A broken one does not.
    const setAside = new Set([...this.#replaced, ...withCode('DISABLED')]);
    const extended = new Set(setAside.size > 0 ? entries.flatMap((entry) => entry.bases) : []);
    for (const entry of entries) {
      if (extended.has(entry.key) && setAside.has(entry)) continue;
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

  /** Asked for one instance of a class, the class itself wins over its subclasses, unless it is a fallback or they are preferred. */
  of(token: TokenRef, asked: 'one' | 'all'): readonly Entry[] {
    const own = this.#provided.has(token.key) ? undefined : this.#own.get(token.key);
    const subclasses = own && this.#byKey.get(token.key);
    if (own && !subclasses) return [own];
    if (own && asked === 'one' && !own.fallback)
      return [
        own,
        ...(this.#options.prefer ?? []).flatMap((id) =>
          subclasses!.filter((each) => each.id === id && each !== own),
        ),
      ];

    // Copies of one contract may differ in their members and earlier ids.
    const { key, formerly, members } = token;
    const question = formerly || members?.length ? JSON.stringify([key, formerly, members]) : key;
    const answer = this.#answers.get(question) ?? this.#search(token, own);
    // A host may ask for any number of tokens that nothing implements.
    if (answer.length > 0) this.#answers.set(question, answer);
    return answer;
  }

  /** The entry, or what stands in for it, if that implements the token. */
  among(token: TokenRef, entry: Entry | undefined): readonly Entry[] {
    const candidates = this.of(token, 'all');
    return entry ? this.#standIns(entry).filter((each) => this.#includes(candidates, each)) : none;
  }

  /** Gives the same array when the entry is not in it. */
  without(entry: Entry, entries: readonly Entry[]): readonly Entry[] {
    return this.#includes(entries, entry) ? entries.filter((each) => each !== entry) : entries;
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
    const kept = this.#options.external.has(token.key)
      ? found.filter((entry) => entry.kind === 'plug')
      : found;
    return this.#replaced.size > 0 ? kept.flatMap((entry) => this.#standIns(entry)) : kept;
  }

  #standIns(entry: Entry): readonly Entry[] {
    if (!this.#replaced.has(entry) || !this.#provided.has(entry.key)) return [entry];
    return this.#byKey.get(entry.key)!.filter((each) => each.kind === 'provided');
  }

  #includes(entries: readonly Entry[], entry: Entry): boolean {
    if (entries.length < 16) return entries.includes(entry);
    if (!this.#sets.has(entries)) this.#sets.set(entries, new Set(entries));
    return this.#sets.get(entries)!.has(entry);
  }
}
