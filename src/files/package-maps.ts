import { isRecord } from '../../decorators/rules.js';

/** The `exports` or `imports` of a package.json, as Node's documentation of its resolution algorithm defines them. */
export interface PackageMap {
  readonly field: 'exports' | 'imports';
  readonly value: unknown;
  /** The package.json, for messages. */
  readonly manifest: string;
}

/** What the map gives for a key such as `.`, `./extra` or `#db`: a `./` path or, in `imports`, also a package. */
export function targetIn(map: PackageMap, key: string, conditions: ReadonlySet<string>): string {
  const entries = entriesOf(map);
  const isExact = Object.hasOwn(entries, key) && !key.includes('*') && !key.endsWith('/');
  const pattern = isExact ? key : bestPattern(Object.keys(entries), key);
  const star = pattern?.indexOf('*') ?? -1;
  const match = star < 0 ? undefined : key.slice(star, key.length - (pattern!.length - star - 1));
  const target = pattern === undefined ? undefined : choose(map, entries[pattern], conditions);
  if (!target) throw notInMap(map, key, pattern !== undefined && target === undefined, conditions);
  if (match === undefined) return target;
  if (target.startsWith('./') && leavesPackage(match)) {
    const message = `"${key}" is no valid match for "${pattern}" in the "${map.field}" of ${map.manifest}`;
    throw failure('ERR_INVALID_MODULE_SPECIFIER', message, 'Correct the import.');
  }
  return target.replaceAll('*', () => match);
}

function entriesOf({ field, value, manifest }: PackageMap): Readonly<Record<string, unknown>> {
  if (field === 'imports') return isRecord(value) ? value : {};
  if (typeof value === 'string' || Array.isArray(value)) return { '.': value };
  if (!isRecord(value)) return {};
  const keys = Object.keys(value);
  const subpaths = keys.filter((each) => each.startsWith('.'));
  if (subpaths.length === keys.length) return value;
  if (subpaths.length === 0) return { '.': value };
  throw failure('ERR_INVALID_PACKAGE_CONFIG', `The "exports" of ${manifest} mix paths and conditions`);
}

/** The longest text before the `*` wins, and then the longest pattern. */
function bestPattern(patterns: readonly string[], key: string): string | undefined {
  return patterns
    .filter((each) => {
      const [start, end, more] = each.split('*');
      if (end === undefined || more !== undefined) return false;
      return key.length >= each.length && key.startsWith(start!) && key.endsWith(end);
    })
    .toSorted((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length)[0];
}

/** `null` shuts the path off. `undefined` says that no condition held, so the search goes on. */
function choose(
  map: PackageMap,
  target: unknown,
  conditions: ReadonlySet<string>,
): string | null | undefined {
  if (target === null || (typeof target === 'string' && isValidTarget(target, map))) return target;
  if (Array.isArray(target)) return firstValid(map, target, conditions);
  if (!isRecord(target)) {
    const message = `${JSON.stringify(target)} is no valid target in the "${map.field}" of ${map.manifest}`;
    throw failure(
      'ERR_INVALID_PACKAGE_TARGET',
      message,
      'Give a path within the package that starts with "./".',
    );
  }
  if (Object.keys(target).some((each) => String(Number(each) >>> 0) === each))
    throw failure(
      'ERR_INVALID_PACKAGE_CONFIG',
      `The "${map.field}" of ${map.manifest} have a number for a key`,
    );
  for (const [condition, inner] of Object.entries(target)) {
    const chosen = conditions.has(condition) ? choose(map, inner, conditions) : undefined;
    if (chosen !== undefined) return chosen;
  }
  return undefined;
}

function firstValid(
  map: PackageMap,
  targets: readonly unknown[],
  conditions: ReadonlySet<string>,
): string | null | undefined {
  let last: Error | null | undefined = targets.length === 0 ? null : undefined;
  for (const each of targets) {
    try {
      const chosen = choose(map, each, conditions);
      if (chosen) return chosen;
      if (chosen === null) last = null;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_INVALID_PACKAGE_TARGET') throw error;
      last = error as Error;
    }
  }
  if (last) throw last;
  return last;
}

function isValidTarget(target: string, { field }: PackageMap): boolean {
  if (target.startsWith('./')) return !leavesPackage(target.slice(2));
  return field === 'imports' && !target.startsWith('../') && !target.startsWith('/') && !URL.canParse(target);
}

function leavesPackage(subpath: string): boolean {
  const decoded = subpath.replaceAll(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCodePoint(parseInt(hex, 16)),
  );
  return decoded.split(/[\\/]/).some((part) => ['.', '..', 'node_modules'].includes(part.toLowerCase()));
}

function notInMap(
  { field, manifest }: PackageMap,
  key: string,
  lacksCondition: boolean,
  conditions: ReadonlySet<string>,
): Error {
  const code = field === 'exports' ? 'ERR_PACKAGE_PATH_NOT_EXPORTED' : 'ERR_PACKAGE_IMPORT_NOT_DEFINED';
  const message = `The "${field}" of ${manifest} give nothing for "${key}"`;
  if (!lacksCondition)
    return failure(code, message, `Import a path that they list, or add this one to them.`);
  const cure = conditions.has('require')
    ? 'If it is only for ES modules, load it with import(), or from a .mts or .mjs file.'
    : 'Start Node with --conditions set to one that they list, or add a "default" to them.';
  return failure(code, `${message} under the conditions ${[...conditions].join(', ')}`, cure);
}

function failure(code: string, message: string, cure: string = 'Fix that package.json.'): Error {
  return Object.assign(new Error(message), { code, cure });
}
