import { quote, type Finding } from '../catalog/diagnostic.js';
import type { Entry, TokenNeed, TokenRef } from '../catalog/entry.js';
import { append } from '../catalog/lists.js';
import { idsOf, nameInCode } from './choice.js';

/** Returns a function that says how to supply a token that none of these entries provides. */
export function cureFinder(entries: readonly Entry[]): (token: TokenRef) => string {
  let byName: Map<string, Entry[]> | undefined;
  return (token) => {
    const namesake = (byName ??= indexByName(entries))
      .get(token.name)
      ?.find((each) => isNamesake(each, token));
    if (namesake) {
      return (
        `A second ${token.name} was loaded, for ${namesake.file ?? quote(namesake.id)}, and is not the one that is asked for. ` +
        'Import both from one file and one copy of its package, or use a contract(), which is known by its id.'
      );
    }
    const name = nameInCode(token);
    // A minified name matches no second class.
    if (token.key.startsWith('live:') && name.length === 1)
      return `Provide ${name} or, if a bundler copies the class as Next does, use a contract() as the token.`;
    return `Add a class marked @Service(${name}), or pass provide: [value(${name}, ...)] to discover().`;
  };
}

function indexByName(entries: readonly Entry[]): Map<string, Entry[]> {
  const byName = new Map<string, Entry[]>();
  for (const entry of entries) {
    append(byName, entry.className ?? entry.displayName, entry);
    for (const { name } of entry.contracts) append(byName, name, entry);
  }
  return byName;
}

/** Only classes and unique symbols are told apart by identity, and so only they can be loaded twice. */
function isNamesake({ key, contracts }: Entry, token: TokenRef): boolean {
  const keys = [key, ...contracts.map((each) => each.key)];
  return !/^(contract|string|symbol):/.test(token.key) && !keys.includes(token.key);
}

export function missing(
  entry: Entry,
  { token, id }: TokenNeed,
  others: readonly Entry[],
  cure: string,
): Finding {
  return {
    code: 'MISSING_DEPENDENCY',
    problem: `it needs ${token.name}${id === undefined ? '' : ` with the id ${quote(id)}`}, which nothing provides.`,
    chain: [entry.displayName, token.name],
    cure: others.length > 0 ? `Add that plug, or choose from: ${idsOf(others)}.` : cure,
  };
}
