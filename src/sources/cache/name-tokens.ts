import type { Class } from '../../../decorators/contract.js';
import { exportsOf, homeOf, type Export, type Imported } from '../../catalog/find-classes.js';
import { hintOf, type StoredToken } from '../../catalog/stored.js';
import { append } from '../../catalog/lists.js';

export type Unique = Class | symbol;

export interface NamedToken extends StoredToken {
  readonly key: string;
}

/** Names the tokens that these modules export, directly or as a property such as `TYPES.Logger`, after their homes. */
export function nameByHome(
  tokens: ReadonlySet<Unique>,
  modules: readonly Imported[],
): Map<Unique, NamedToken> {
  type Place = Export & { readonly path: readonly string[] };
  const [direct, nested] = [new Map<Unique, Place[]>(), new Map<Unique, Place[]>()];
  for (const module of modules) {
    for (const [name, value] of exportsOf(module.exports)) {
      if (tokens.has(value as Unique)) append(direct, value as Unique, { module, name, path: [name] });
      for (const [property, inner] of propertiesOf(value)) {
        if (tokens.has(inner)) append(nested, inner, { module, name, path: [name, property] });
      }
    }
  }
  const names = new Map<Unique, NamedToken>();
  for (const [token, places] of [...nested, ...direct]) {
    const { module, path } = homeOf(token, places);
    const file = module.file!;
    names.set(token, { key: `export:${file}#${path.join('.')}`, ...hintOf(token), home: { file, path } });
  }
  return names;
}

/** A token that nothing exports has only its hint for a name, so two of them may get one key. */
export function nameByHint(token: Unique): NamedToken {
  const hint = hintOf(token);
  return { key: `like:${hint.name} ${hint.shape}`, ...hint };
}

function propertiesOf(value: unknown): [string, Unique][] {
  const holdsNames =
    typeof value === 'function' ||
    (typeof value === 'object' && value !== null && !(Symbol.iterator in value));
  if (!holdsNames) return [];
  return Object.keys(value).map((name) => [
    name,
    Object.getOwnPropertyDescriptor(value, name)?.value as Unique,
  ]);
}
