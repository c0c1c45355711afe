import { getEnvironmentData } from 'node:worker_threads';
import { PlugError } from '../../decorators/plug-error.js';
import {
  aBoolean,
  aString,
  anObject,
  arrayOf,
  check,
  checkOptions,
  isRecord,
  oneOf,
} from '../../decorators/rules.js';
import type { Rule, Rules } from '../../decorators/rules.js';
import { aPath, checkDiscoverOptions, defaultTimeout, type DiscoverOptions } from '../host/options.js';
import { rootOf } from '../files/paths.js';
import { namesSource } from '../scan/sources.js';
import { SerializationError } from './rpc/deep-copy.js';
import { snapshot } from './rpc/serialization.js';
import { inDomainKey } from './protocol.js';

const sharedNames = [
  'root',
  'paths',
  'ignore',
  'packages',
  'packageKey',
  'sources',
  'shared',
  'searchPaths',
  'conventions',
  'contracts',
  'provide',
  'disabled',
  'prefer',
  'settings',
  'strict',
  'onDiagnostic',
  'timeout',
  'cacheDir',
] as const;

/** `timeout` also limits each call. Each of `provide` needs a contract with `members`: plugs can use only those. */
export interface IsolateOptions extends Pick<DiscoverOptions, (typeof sharedNames)[number]> {
  /** `'process'` by default. A worker starts and answers sooner, and can be given no `permissions`. */
  readonly mode?: 'worker' | 'process';
  /** The limit on the domain's heap. Its buffers have a separate limit of the same size. */
  readonly memoryMb?: number;
  /** What a process may do beyond reading its own code. */
  readonly permissions?: Permissions;
  /** Values that are copied in. A plug injects each by its key, or by a contract with that id. */
  readonly data?: Readonly<Record<string, unknown>>;
  /** The names of the host's environment variables to pass on. */
  readonly env?: readonly string[];
  readonly autoRestart?: boolean | AutoRestart;
}

export interface Permissions {
  /** Files and folders, relative to `root` or absolute. */
  readonly read?: readonly (string | URL)[];
  readonly write?: readonly (string | URL)[];
  /** Child processes. They are under no restriction. */
  readonly spawn?: boolean;
  readonly workers?: boolean;
  readonly addons?: boolean;
  /** `true` by default. `false` is refused on a Node that cannot enforce it. */
  readonly network?: boolean;
}

export interface AutoRestart {
  /** Milliseconds before the first restart, 100 by default. It doubles with each crash of the last minute. */
  readonly delay?: number;
  /** 5,000 by default. */
  readonly maxDelay?: number;
  /** After this many crashes a plug is left out until `restart()`. 3 by default, and `Infinity` for never. */
  readonly maxCrashes?: number;
}

/** The options, checked and with their defaults. */
export interface DomainConfig extends IsolateOptions {
  readonly root: string;
  readonly timeout: number;
  readonly mode: 'worker' | 'process';
  readonly autoRestart?: Required<AutoRestart>;
}

const integerFrom = (least: number): Rule => [
  `a whole number from ${least} to ${2 ** 31 - 1}`,
  (value) => Number.isInteger(value) && (value as number) >= least && (value as number) < 2 ** 31,
];
const checkedByDiscover: Rule = ['', () => true];

const rules: Rules<IsolateOptions> = {
  ...(Object.fromEntries(sharedNames.map((name) => [name, checkedByDiscover])) as Rules<DiscoverOptions>),
  mode: oneOf('worker', 'process'),
  memoryMb: integerFrom(16),
  permissions: anObject,
  data: anObject,
  env: arrayOf(aString),
  autoRestart: ['true, false or an object', (value) => typeof value === 'boolean' || isRecord(value)],
};
const permissionRules: Rules<Permissions> = {
  read: arrayOf(aPath),
  write: arrayOf(aPath),
  spawn: aBoolean,
  workers: aBoolean,
  addons: aBoolean,
  network: aBoolean,
};
const aCount = integerFrom(1);
const restartRules: Rules<AutoRestart> = {
  delay: integerFrom(0),
  maxDelay: integerFrom(0),
  maxCrashes: [`Infinity or ${aCount[0]}`, (value) => value === Infinity || aCount[1](value)],
};

const unsupportedOptions: Readonly<Record<string, string>> = {
  importer: 'A function cannot cross to one. Leave it out: a domain compiles TypeScript itself.',
  modules: 'They are loaded in the host. Name their files in "paths".',
  catalog: 'Its imports would run in the host. Name the files in "paths".',
  adapter: "Pass domain.proxies() to the host's own discover(), with the adapter.",
  lazy: 'A domain imports all its plugs when it starts.',
  reloadable: 'Call restart() for the files as they are now.',
  watch: 'Call restart() for the files as they are now.',
};

export function invalidOption(problem: string): never {
  throw new PlugError('INVALID_OPTION', `isolate(): ${problem}`);
}

/** Throws `INVALID_OPTION`, naming the option, if one is wrong or cannot be sent to a domain. */
export function resolveConfig(options: IsolateOptions): DomainConfig {
  if (getEnvironmentData(inDomainKey))
    invalidOption("it was called in a domain. A plug must not import the host's main file.");
  check('isolate(): the options', options, anObject);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name] of given)
    if (Object.hasOwn(unsupportedOptions, name))
      invalidOption(`the option "${name}" is not for a domain. ${unsupportedOptions[name]}`);
  checkOptions('isolate()', Object.fromEntries(given), rules);
  checkDiscoverOptions('isolate()', Object.fromEntries(sharedNames.map((name) => [name, options[name]])));
  checkOptions('isolate(): permissions', options.permissions ?? {}, permissionRules);
  const restart = options.autoRestart === true ? {} : options.autoRestart || undefined;
  checkOptions('isolate(): autoRestart', restart ?? {}, restartRules);

  if (!namesSource(options))
    invalidOption('no source of plugs is named. Pass "paths", "packages" or "sources".');
  if (options.conventions?.some((each) => each.match))
    invalidOption(
      '"match" in "conventions" is a function, which cannot cross to a domain. Give the contract "members".',
    );
  if (options.conventions?.some((each) => each.token))
    invalidOption(
      '"token" in "conventions" is a function, which cannot cross to a domain. Give a "contract".',
    );

  return {
    ...options,
    root: rootOf(options.root),
    timeout: options.timeout ?? defaultTimeout,
    mode: options.mode ?? 'process',
    data: copyOf('data', options.data),
    settings: copyOf('settings', options.settings),
    autoRestart: restart && {
      delay: restart.delay ?? 100,
      maxDelay: restart.maxDelay ?? 5000,
      maxCrashes: restart.maxCrashes ?? 3,
    },
  };
}

/** Copies the value now, so that every restart gets the same one whatever the host does to it. */
function copyOf<T>(name: string, value: T): T {
  try {
    return snapshot(value);
  } catch (error) {
    const { path, what } = SerializationError.from(error);
    return invalidOption(
      `${[name, ...path].join('.')} is ${what}, which cannot cross to a domain. Pass plain data.`,
    );
  }
}
