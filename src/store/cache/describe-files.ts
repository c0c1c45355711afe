import type { Diagnostic } from '../../../decorators/plug-error.js';
import type { Convention } from '../../catalog/conventions.js';
import { findClasses } from '../../catalog/find-classes.js';
import { exportsOf, type ImportedModule } from '../../catalog/module.js';
import { append } from '../../catalog/lists.js';
import type { StoredFile } from '../../catalog/stored.js';
import type { ScannedFile } from '../../scan/find-files.js';
import { importFiles } from './import-files.js';
import type { DescribeRequest } from './describe-request.js';
import { nameTokens, plainlyDeclares } from './name-tokens.js';
import { Storer, withMentions, type Mentioning } from './store-files.js';

export interface Description extends StoredFile {
  /** It exports a plug that no scanned file declares. A change in another file may make the plug that file's. */
  readonly exportsUnscanned?: true;
}

export interface Descriptions {
  /** One for each file that could be imported. One with a diagnostic is `eager`, so that a host reports it too. */
  readonly files: readonly Description[];
  readonly diagnostics: readonly Diagnostic[];
  /** Every other file that the imports loaded. */
  readonly loaded: readonly string[];
}

/**
 * Imports the files and describes them as JSON. It leaves their code loaded, so it runs in a thread or
 * process that is then thrown away. `onImport` is told of each file before it is imported.
 */
export async function describeFiles(
  request: DescribeRequest,
  conventions: readonly Convention[],
  onImport?: (file: ScannedFile) => void,
): Promise<Descriptions> {
  const imports = await importFiles(request, onImport);
  const scanned = [...imports.modules, ...(await imports.alsoLoaded('scanned'))];
  const search = findClasses(scanned, conventions);
  const classes = search.found.map(withMentions);

  const mentioned = new Set(classes.flatMap((each) => each.others));
  const names = await nameTokens(
    new Set([...search.found.map((each) => each.cls), ...mentioned]),
    [...scanned, ...(await imports.alsoLoaded('local'))],
    () => imports.alsoLoaded('installed'),
    // Another request may not load the file that passes a package's token on, and must give it the same key.
    (token, home) => request.isPartial && mentioned.has(token) && !plainlyDeclares(home, token),
  );

  const scannedFiles = new Set(scanned.map((each) => each.file));
  const owners = new Map<unknown, string | undefined>();
  const classesByFile = new Map<string | undefined, Mentioning[]>();
  for (const each of classes) {
    const { cls, file } = each.found;
    append(classesByFile, file, each);
    owners.set(cls, scannedFiles.has(names.get(cls)?.home?.file) ? file : undefined);
  }

  const storer = new Storer(names);
  const faulty = new Set(search.diagnostics.map((each) => each.file));
  const inPackages = new Set(request.files.filter((each) => each.package).map((each) => each.file));
  const files = imports.modules.map((module): Description => {
    const { name, version, file = name } = module;
    const stored = storer.store(classesByFile.get(file) ?? []);
    return {
      file,
      ...(inPackages.has(file) && { name, version }),
      ...(stored && !faulty.has(file) ? stored : { plugs: [], eager: true }),
      ...reexportsOf(module, owners),
    };
  });
  const diagnostics = [...imports.diagnostics, ...search.diagnostics, ...storer.diagnostics];
  return { files, diagnostics, loaded: imports.loaded };
}

/** `owners` has the scanned file that declares each plug, or `undefined` when none does. */
function reexportsOf(
  { file, exports }: ImportedModule,
  owners: ReadonlyMap<unknown, string | undefined>,
): Pick<Description, 'exportsUnscanned' | 'passesOn'> {
  const homes = [...exportsOf(exports).values()]
    .filter((each) => owners.has(each))
    .map((each) => owners.get(each));
  const others = new Set(homes.filter((each) => each !== undefined).filter((each) => each !== file));
  return {
    exportsUnscanned: homes.includes(undefined) || undefined,
    passesOn: others.size > 0 ? [...others] : undefined,
  };
}
