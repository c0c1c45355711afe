import { aToken, isContract, type Token } from '../../decorators/contract.js';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { aLifetime } from '../../decorators/plug.js';
import {
  aBoolean,
  aFunction,
  aString,
  anObject,
  arrayOf,
  check,
  checkOptions,
  isRecord,
} from '../../decorators/rules.js';
import type { Rule, Rules } from '../../decorators/rules.js';
import type { Convention } from '../catalog/conventions.js';
import { aProvision, type Provision } from '../catalog/provision.js';
import type { Settings } from '../catalog/settings.js';
import type { Adapter } from '../container/connection.js';
import type { Sources } from '../scan/sources.js';

export interface DiscoverOptions extends Sources {
  /** A path or `file:` URL, always literal. The working directory by default. */
  readonly root?: string | URL;
  /** Takes unmarked exported classes too. */
  readonly conventions?: readonly Convention[];
  /** The host's own contracts, for checks at start-up and for adapters. */
  readonly contracts?: readonly Token[];
  /** What the host supplies itself. It wins over what is found. */
  readonly provide?: readonly Provision[];
  /** Ids to leave out. */
  readonly disabled?: readonly string[];
  /** Ids. Where one implementation is asked for, the first of these among the candidates wins. */
  readonly prefer?: readonly string[];
  /** Settings by id, each checked against that plug's schema. */
  readonly settings?: Settings;
  /** `tsyringeAdapter(container)` or `inversifyAdapter(container)`. */
  readonly adapter?: Adapter;
  /** Builds every singleton at start-up, and throws one error that lists every fault. */
  readonly strict?: boolean;
  /** Receives each diagnostic. Without it, errors and warnings go to `process.emitWarning` or the console. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
  /** The host's own `import()`. It receives a `file:` URL. */
  readonly importer?: (url: string) => Promise<unknown>;
  /** Milliseconds for one import, start or stop. 10,000 by default. */
  readonly timeout?: number;
  /** Lists plugs from a cache or from `catalog`, and imports each when `resolveAsync` first needs it. */
  readonly lazy?: boolean;
  /** Where compiled code and a lazy host's list are kept: `node_modules/.cache/plugwell` by default, nowhere if `false`. */
  readonly cacheDir?: string | URL | false;
  /** Loads plugs so that `reload` can replace them and their old code is freed. */
  readonly reloadable?: boolean;
  /** Follows the files: like `reloadable`, with a reload on every change. */
  readonly watch?: boolean;
  /** Packages of which plugs get the host's copy, wherever they lie. */
  readonly shared?: readonly string[];
  /** More folders in which to look for the packages that a plug imports. */
  readonly searchPaths?: readonly (string | URL)[];
}

export const defaultTimeout: number = 10_000;

/** A peer resolves synchronously, so with an adapter every plug is imported at start-up. */
export function isLazy({ lazy, adapter }: DiscoverOptions): boolean {
  return lazy === true && !adapter;
}

export function isReloadable({ reloadable, watch }: DiscoverOptions): boolean {
  return reloadable === true || watch === true;
}

/** `setTimeout` fires at once on anything longer. */
const longestTimeout = 2 ** 31 - 1;

export const aPath: Rule = ['a path or a file: URL', (value) => aString[1](value) || value instanceof URL];
const aModule = (value: unknown): boolean =>
  isRecord(value) || (typeof value === 'function' && !isContract(value));

export const sourceRules: Rules<Omit<Sources, 'catalog'>> = {
  paths: arrayOf(aPath),
  ignore: arrayOf(aPath),
  modules: [
    'an array or a record of modules, classes or import functions',
    (value) => typeof value === 'object' && value !== null && Object.values(value).every(aModule),
  ],
  packages: arrayOf(aString),
  packageKey: aString,
  sources: [
    "an object of texts by file name, such as { 'rule.ts': text }",
    (value) =>
      isRecord(value) &&
      Object.entries(value).every(
        ([name, text]) => /\.([cm]?[jt]s|[jt]sx|json)$/.test(name) && typeof text === 'string',
      ),
  ],
};

const rules: Rules<DiscoverOptions> = {
  ...sourceRules,
  root: aPath,
  reloadable: aBoolean,
  watch: aBoolean,
  shared: arrayOf(aString),
  searchPaths: arrayOf(aPath),
  conventions: arrayOf(anObject),
  contracts: arrayOf(aToken),
  provide: arrayOf(aProvision),
  disabled: arrayOf(aString),
  prefer: arrayOf(aString),
  settings: anObject,
  adapter: [
    'made by tsyringeAdapter() or inversifyAdapter()',
    (value) => isRecord(value) && '~connect' in value,
  ],
  lazy: aBoolean,
  cacheDir: ['a path, a file: URL or false', (value) => value === false || aPath[1](value)],
  catalog: [
    'the module that "plugwell build" wrote, or its default export',
    (value) => isRecord(value) && ('default' in value || 'format' in value),
  ],
  strict: aBoolean,
  onDiagnostic: aFunction,
  importer: aFunction,
  timeout: [
    `Infinity or a number of milliseconds from 1 to ${longestTimeout}`,
    (value) => value === Infinity || (typeof value === 'number' && value >= 1 && value <= longestTimeout),
  ],
};

const conventionRules = { contract: aToken, token: aFunction, match: aFunction, lifetime: aLifetime };

/** Refuses, by name, an option that is misspelt or of the wrong type. `place` is where the options came from. */
export function checkDiscoverOptions(place: string, options: unknown): asserts options is DiscoverOptions {
  checkOptions(place, options, rules);
  for (const [index, convention] of ((options as DiscoverOptions).conventions ?? []).entries()) {
    const where = `${place}: conventions[${index}]`;
    checkOptions(where, convention, conventionRules);
    if (!('token' in convention && convention.token)) check(`${where}.contract`, convention.contract, aToken);
    else if (convention.contract !== undefined)
      throw new PlugError('INVALID_OPTION', `${where} has both "contract" and "token". Keep one of them.`);
  }
}
