import { contract, type Token } from '../../decorators/contract.js';
import { lineageOf } from '../catalog/class-shape.js';
import { isDefinition, type InstanceFactory } from '../catalog/definition.js';
import { describeClass } from '../catalog/describe-class.js';
import type { FoundClass } from '../catalog/read-class.js';
import { tokenOf, withToken, type Entry, type TokenRef } from '../catalog/entry.js';
import { TokenRegistry } from '../catalog/token-registry.js';
import { hintOf, isUnique, shapeOf, type StoredFile, type StoredPlug } from '../catalog/stored.js';

/** Makes a token again from its ref. A class or a unique symbol cannot be made so. */
export function reviveToken({ key, name, version, members, formerly }: TokenRef): Token | undefined {
  const idOf = (each: string): string => each.slice(each.indexOf(':') + 1);
  if (key.startsWith('contract:')) return contract(name, { version, members, formerly: formerly?.map(idOf) });
  if (key.startsWith('symbol:')) return Symbol.for(idOf(key));
  return key.startsWith('string:') ? idOf(key) : undefined;
}

/** Links the classes and symbols that an imported class and its methods mention to the stored keys in the same places. */
export function linkMentions(
  found: FoundClass,
  plugs: readonly StoredPlug[],
  { tokens = {} }: StoredFile,
  registry: TokenRegistry,
): void {
  const described = describeClass(found, new TokenRegistry());
  if (!isDefinition(described)) return;
  const { entry } = plugs[0]!;
  const { contracts, asks } = described.factory;
  const methods = new Map<unknown, InstanceFactory>(
    described.methods?.map((each) => [each.entry.method, each.factory]),
  );
  const pairs: (readonly [Token | undefined, string | undefined])[] = [
    ...lineageOf(found.cls)
      .slice(1)
      .filter(isUnique)
      .map((base, at) => [base, entry.bases[at]] as const),
    ...contracts.map((token, at) => [token, entry.contracts[at]?.key] as const),
    ...entry.needs.map((need, at) => [asks[at], tokenOf(need)?.key] as const),
    ...plugs.flatMap((each) =>
      (methods.get(each.entry.method)?.contracts ?? []).map(
        (token, at) => [token, each.entry.contracts[at]?.key] as const,
      ),
    ),
  ];
  registry.link(found.cls, entry.key);
  for (const [token, key = ''] of pairs) {
    if (isUnique(token) && tokens[key]?.shape === hintOf(token).shape) registry.link(token, key);
  }
}

/**
 * The parts in which a class differs from its stored entry, leaving aside what a compiler or minifier may change.
 * `storedName` is what the class was called then, if it has no display name of its own.
 */
export function differences(stored: Entry, live: Entry, storedName?: string): string[] {
  const essence = (entry: Entry): Record<string, unknown> => ({
    ...entry,
    members: shapeOf(entry.members),
    contracts: entry.contracts.map(withoutName),
    needs: entry.needs.map((need) => withToken(need, withoutName)),
    fault: entry.fault?.code,
    className: undefined,
    // Both are guessed from the class's text.
    fields: undefined,
    starts: undefined,
  });
  const wasUnnamed =
    storedName !== undefined && [storedName, 'an unnamed class'].includes(stored.displayName);
  const [before, now] = [
    essence(stored),
    essence(wasUnnamed ? { ...live, displayName: stored.displayName } : live),
  ];
  return Object.keys({ ...before, ...now }).filter((part) => toJson(before[part]) !== toJson(now[part]));
}

function withoutName(token: TokenRef): TokenRef {
  return { ...token, name: '' };
}

function toJson(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return 'what JSON cannot hold';
  }
}
