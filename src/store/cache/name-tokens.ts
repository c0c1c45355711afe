import type { Class } from '../../../decorators/contract.js';
import { homeOf, type Export } from '../../catalog/exported-classes.js';
import { probe } from '../../catalog/foreign.js';
import { exportsOf, type ImportedModule } from '../../catalog/module.js';
import { hintOf, type StoredToken } from '../../catalog/stored.js';
import { append } from '../../catalog/lists.js';

export type Unique = Class | symbol;

export interface NamedToken extends StoredToken {
  readonly key: string;
}

/** Gives each class and unique symbol a key that outlasts the process. Packages are searched only for those that need it. */
export async function nameTokens(
  tokens: ReadonlySet<Unique>,
  local: readonly ImportedModule[],
  installed: () => Promise<readonly ImportedModule[]>,
  mayBeInstalled: (token: Unique, home: ImportedModule) => boolean,
): Promise<Map<Unique, NamedToken>> {
  const names = nameByHome(tokens, local);
  const modules = new Map(local.map((each) => [each.file, each]));
  const unsure = [...tokens].filter((token) => {
    const home = names.get(token)?.home;
    return !home || mayBeInstalled(token, modules.get(home.file)!);
  });
  const inPackages = nameByHome(new Set(unsure), unsure.length > 0 ? await installed() : []);
  for (const token of unsure)
    names.set(token, inPackages.get(token) ?? names.get(token) ?? nameByHint(token));
  return names;
}

/** Whether the module's text shows that it makes the token, and does not merely pass it on. */
export function plainlyDeclares({ text }: ImportedModule, token: Unique): boolean {
  const source = text?.() ?? '';
  if (typeof token === 'symbol')
    return /\bSymbol\s*\(/.test(source) && source.includes(token.description ?? '');
  return [...source.matchAll(/\bclass\s+([\p{ID_Continue}$]+)/gu)].some(
    ([, name]) => name === hintOf(token).name,
  );
}

/** Names the tokens that these modules export, directly or as a property such as `TYPES.Logger`, after their homes. */
function nameByHome(
  tokens: ReadonlySet<Unique>,
  modules: readonly ImportedModule[],
): Map<Unique, NamedToken> {
  type NestedExport = Export & { readonly path: readonly string[] };
  const [direct, nested] = [new Map<Unique, NestedExport[]>(), new Map<Unique, NestedExport[]>()];
  for (const module of modules) {
    for (const [name, value] of exportsOf(module.exports)) {
      if (tokens.has(value as Unique))
        append(direct, value as Unique, { module, exportName: name, path: [name] });
      for (const [property, inner] of probe(() => propertiesOf(value)) ?? []) {
        if (tokens.has(inner)) append(nested, inner, { module, exportName: name, path: [name, property] });
      }
    }
  }
  const names = new Map<Unique, NamedToken>();
  for (const [token, exports] of [...nested, ...direct]) {
    const { module, path } = homeOf(token, exports);
    const file = module.file!;
    names.set(token, { key: `export:${file}#${path.join('.')}`, ...hintOf(token), home: { file, path } });
  }
  return names;
}

/** A token that nothing exports has only its hint for a name, so two of them may get one key. */
function nameByHint(token: Unique): NamedToken {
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
