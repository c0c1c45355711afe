import type { Class } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { aFunction, check, checkOptions, type Rule } from '../../decorators/rules.js';
import { lineageOf } from '../catalog/class-shape.js';
import { diagnose, toOneError } from '../catalog/diagnostic.js';
import { compareText } from '../catalog/entry.js';
import { exportedClasses } from '../catalog/exported-classes.js';
import { isThenable, messageOf, notify, probe, read, tryCall } from '../catalog/foreign.js';
import type { ImportableModule, ImportedModule } from '../catalog/module.js';
import { importEach } from '../loader/import-all.js';
import { listModules } from '../scan/list-modules.js';
import type { Importables } from './file-source.js';
import { checkDiscoverOptions, defaultTimeout, type DiscoverOptions } from './options.js';
import type { Platform } from './platform.js';

/** The options that `scan` has in common with `discover`. */
const commonOptions = [
  'root',
  'paths',
  'ignore',
  'modules',
  'packages',
  'packageKey',
  'sources',
  'catalog',
  'shared',
  'searchPaths',
  'importer',
  'timeout',
  'cacheDir',
  'strict',
  'onDiagnostic',
] as const;

export interface ScanOptions extends Pick<DiscoverOptions, (typeof commonOptions)[number]> {
  /** Which classes to list. All by default. */
  readonly match?: (type: Class, file: string | undefined) => boolean;
  /** Throws one error that lists every file that failed. */
  readonly strict?: boolean;
}

/** An exported class. `T` is what the host takes its instances for: nothing checks that. */
export interface ScannedClass<T = unknown> {
  readonly type: new (...args: unknown[]) => T;
  readonly id: string;
  /** From `root`. A module in an array of `modules` has none. */
  readonly file: string | undefined;
  readonly exportName: string;
  /** The package that `packages` or `paths` took it from. */
  readonly package: { readonly name: string; readonly version: string | undefined } | undefined;
  /** Whether another listed class extends it, since `abstract` leaves no trace at run time. */
  readonly subclassed: boolean;
}

export interface ScanResult<T = unknown> {
  /** In the order of their ids. */
  readonly classes: readonly ScannedClass<T>[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Scan → loader, and the catalog's search of the exports. No class is described, planned or built. */
export async function scanOn<T>(platform: Platform, given: ScanOptions): Promise<ScanResult<T>> {
  const options = await configure(platform, given);
  const listed = await platform.openFiles(options, platform.debugger()).list();
  const modules = [
    ...listed.modules,
    ...(await storedModules(listed, options)),
    ...listModules(options.modules ?? []),
  ];
  const outcomes = await importEach(modules, options.timeout ?? defaultTimeout, platform.channels.import);

  const { classes, diagnostics: mismatches } = listClasses<T>(
    outcomes.filter((each) => 'exports' in each),
    given.match,
  );
  const diagnostics = [...listed.diagnostics, ...outcomes.filter((each) => 'code' in each), ...mismatches];
  diagnostics.push(...(listed.emptyPackages?.(() => [...classes, ...diagnostics]) ?? []));
  report(diagnostics, options, platform);
  return { classes, diagnostics };
}

/** A config file also holds options for the container, such as `lazy` and `watch`, which must have no effect here. */
async function configure(platform: Platform, given: ScanOptions): Promise<DiscoverOptions> {
  const anything: Rule = ['anything', () => true];
  checkOptions(
    'scan()',
    given,
    Object.fromEntries([...commonOptions, 'match'].map((name) => [name, anything])),
  );
  const { match, ...common } = given;
  if (match !== undefined) check('scan(): the option "match"', match, aFunction);
  checkDiscoverOptions('scan()', common);
  const configured = await platform.configure(common);
  return Object.fromEntries(commonOptions.map((name) => [name, configured[name]]));
}

/** A stored catalog describes only marked classes, so here it serves as a list of files. */
async function storedModules(listed: Importables, { catalog }: DiscoverOptions): Promise<ImportableModule[]> {
  const built = catalog ? [(await import('../store/built-catalog.js')).openBuilt(catalog)] : [];
  return [...built, ...(listed.stored ?? [])].flatMap((source) =>
    source.files.map(({ file }) => source.open(file)),
  );
}

function listClasses<T>(modules: readonly ImportedModule[], match: ScanOptions['match']): ScanResult<T> {
  const diagnostics: Diagnostic[] = [];
  const matching = exportedClasses(modules).filter(({ cls, id, module: { file } }) => {
    const answer = tryCall(() => !match || synchronous(match(cls, file)));
    if (answer.ok) return answer.value;
    const problem = `The option "match" failed on ${id}: ${messageOf(answer.error)}`;
    const cure = 'Have it return true or false.';
    diagnostics.push(diagnose({ file }, { code: 'INVALID_OPTION', problem, cure, cause: answer.error }));
    return false;
  });

  // By prototype, because a decorator may have put a Proxy in the place of the class that was extended.
  const extended = new Set(
    matching.flatMap(
      ({ cls }) =>
        probe(() =>
          lineageOf(cls)
            .slice(1)
            .map((base) => base.prototype)
            .filter((each) => each !== cls.prototype),
        ) ?? [],
    ),
  );
  const classes = matching.map(({ cls, id, exportName, module: { file, packageName, version } }) => ({
    type: cls as ScannedClass<T>['type'],
    id: probe(() => declarationOf(cls)?.options?.id) ?? id,
    file,
    exportName,
    package: packageName === undefined ? undefined : { name: packageName, version },
    subclassed: extended.has(read(cls, 'prototype')),
  }));
  return { classes: classes.toSorted((a, b) => compareText(a.id, b.id)), diagnostics };
}

/** A promise is truthy, so an asynchronous `match` would take every class. */
function synchronous(answer: boolean): boolean {
  if (!isThenable(answer)) return answer;
  Promise.resolve(answer).catch(() => {});
  throw new Error('it returned a promise');
}

function report(
  diagnostics: readonly Diagnostic[],
  { onDiagnostic, strict }: DiscoverOptions,
  { warn }: Platform,
): void {
  const listenerFailed = (cause: unknown): void => {
    const problem = `onDiagnostic threw: ${messageOf(cause)}`;
    warn(
      diagnose(
        {},
        { code: 'INVALID_OPTION', problem, cure: 'To stop on an error, pass strict: true.', cause },
      ),
    );
  };
  for (const each of diagnostics) {
    if (onDiagnostic) notify(() => onDiagnostic(each), listenerFailed);
    else if (each.severity !== 'info') warn(each);
  }
  const errors = diagnostics.filter((each) => each.severity === 'error');
  if (strict && errors.length > 0)
    throw toOneError(
      `The scan found ${errors.length === 1 ? 'an error' : `${errors.length} errors`}:`,
      errors,
    );
}
