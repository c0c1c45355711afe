import { isDeepStrictEqual } from 'node:util';
import type { Class } from '../../../decorators/contract.js';
import { declarationOf } from '../../../decorators/declaration.js';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { lineageOf } from '../../catalog/class-shape.js';
import { isDefinition, type Definition } from '../../catalog/definition.js';
import { describeClass } from '../../catalog/describe-class.js';
import type { FoundClass } from '../../catalog/read-class.js';
import { probe } from '../../catalog/foreign.js';
import { jsonSchemaOf } from '../../catalog/settings.js';
import { TokenRegistry } from '../../catalog/token-registry.js';
import {
  hintOf,
  uniqueTokensOf,
  wiredTokensOf,
  type StoredFile,
  type StoredPlug,
} from '../../catalog/stored.js';
import type { NamedToken, Unique } from './name-tokens.js';

/** A class, with the classes and unique symbols that it mentions. */
export interface Mentioning {
  readonly found: FoundClass;
  /** Its bases, and those in `wired`. */
  readonly others: readonly Unique[];
  /** Those that it names or needs, and does not merely extend. */
  readonly wired: readonly Unique[];
}

export function withMentions(found: FoundClass): Mentioning {
  const described = describeClass(found, new TokenRegistry());
  const mentions =
    isDefinition(described) &&
    probe(() => ({ found, others: uniqueTokensOf(described).slice(1), wired: wiredTokensOf(described) }));
  return mentions || { found, others: [], wired: [] };
}

/** Turns classes into JSON, in which each token goes by the name that it was given. */
export class Storer {
  /** About the classes that could not be read. */
  readonly diagnostics: Diagnostic[] = [];
  readonly #names: ReadonlyMap<Unique, NamedToken>;
  readonly #registry = new TokenRegistry();

  constructor(names: ReadonlyMap<Unique, NamedToken>) {
    this.#names = names;
    for (const [token, { key }] of names) this.#registry.link(token, key);
  }

  /** What one file holds, or `undefined` if JSON cannot tell it. */
  store(classes: readonly Mentioning[]): Pick<StoredFile, 'plugs' | 'tokens'> | undefined {
    const plugs = classes.flatMap((each) => probe(() => this.#plugsOf(each)));
    if (!plugs.every((each) => each !== undefined)) return undefined;
    const tokens = classes
      .flatMap(({ others }) => others.map((each) => this.#names.get(each)!))
      .map(({ key, ...token }) => [key, token] as const);
    return { plugs, tokens: tokens.length > 0 ? Object.fromEntries(tokens) : undefined };
  }

  #plugsOf({ found, wired }: Mentioning): StoredPlug[] | undefined {
    const described = describeClass(found, this.#registry);
    if (!isDefinition(described)) return void this.diagnostics.push(described);
    // Wiring by a token that nothing exports could mistake it for another of the same name.
    const isStorable =
      [described, ...(described.methods ?? [])].every(({ entry }) => isJson(entry.metadata)) &&
      wired.every((each) => this.#names.get(each)?.home);
    return isStorable ? toStored(found, described, this.#registry) : undefined;
  }
}

function toStored(
  { cls, exportName, adopted, lifetime }: FoundClass,
  { entry, factory, methods = [] }: Definition,
  registry: TokenRegistry,
): StoredPlug[] {
  const className = hintOf(cls).name;
  const own: StoredPlug = {
    entry: { ...entry, className: undefined, fault: entry.fault && { ...entry.fault, cause: undefined } },
    exportName,
    className,
    adopted: adopted.length > 0 ? adopted.map((each) => registry.refOf(each).key) : undefined,
    lifetime,
    replaces: depthOfOriginal(cls),
    exposes: factory.expose && true,
    settingsSchema: jsonSchemaOf(factory.schema),
  };
  return [own, ...methods.map((each) => ({ entry: each.entry, exportName, className }))];
}

/** A bundler may rename the classes, after which only their place in the lineage tells which one was replaced. */
function depthOfOriginal(cls: Class): number | undefined {
  const className = declarationOf(cls)?.className;
  const depth = lineageOf(cls).findLastIndex((each) => each.name === className);
  return depth > 0 ? depth : undefined;
}

/** Whether the value comes back the same from JSON, and from JSON read as JavaScript. */
function isJson(value: unknown): boolean {
  try {
    const text = JSON.stringify(value);
    return (
      value === undefined || (!text.includes('"__proto__"') && isDeepStrictEqual(JSON.parse(text), value))
    );
  } catch {
    return false;
  }
}
