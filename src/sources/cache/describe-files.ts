import { channel } from 'node:diagnostics_channel';
import { isDeepStrictEqual } from 'node:util';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import type { Found } from '../../catalog/describe-class.js';
import { describeFound, isEntry } from '../../catalog/describe-found.js';
import type { Entry } from '../../catalog/entry.js';
import { exportsOf, findClasses, type Convention, type Imported } from '../../catalog/find-classes.js';
import { Linker } from '../../catalog/linker.js';
import { isUnique, uniqueTokensOf, type StoredFile, type StoredPlug } from '../../catalog/stored.js';
import { append } from '../../catalog/lists.js';
import { importAll } from '../import-all.js';
import { importableOf } from '../file-module.js';
import { Loader } from '../loader/loader.js';
import { fromRoot, realPathOf } from '../paths.js';
import type { ScannedFile } from '../scan.js';
import { loadedFiles } from './loaded-files.js';
import { nameByHint, nameByHome, type NamedToken, type Unique } from './name-tokens.js';

export interface Job {
  readonly root: string;
  /** The files to describe. */
  readonly files: readonly ScannedFile[];
  /** The other scanned files, which may be the homes of classes that these re-export. */
  readonly others: readonly ScannedFile[];
  readonly timeout: number;
}

export interface Description extends StoredFile {
  /** It exports a plug from outside the scanned files, so a change in another file may take that plug from it. */
  readonly borrows?: true;
}

export interface Descriptions {
  /** Of the files that could be imported and read. */
  readonly files: readonly Description[];
  readonly diagnostics: readonly Diagnostic[];
  /** Every file that the imports loaded. */
  readonly loaded: readonly string[];
}

/**
 * Imports the files and describes them as JSON. It leaves their code loaded, so it runs in a thread or
 * process that is then thrown away. `onImport` is told of each file before it is imported.
 */
export async function describeFiles(
  job: Job,
  conventions: readonly Convention[],
  onImport?: (file: ScannedFile) => void | Promise<void>,
): Promise<Descriptions> {
  const { root, timeout } = job;
  const loader = new Loader(undefined);
  const importEach = (files: readonly ScannedFile[]): ReturnType<typeof importAll> =>
    importAll(
      files.map((each) => importableOf(each, root, loader)),
      timeout,
      channel('plugwell:import'),
    );

  for (const file of onImport ? job.files : []) {
    await onImport?.(file);
    await importEach([file]);
  }
  const imports = await importEach(job.files);

  // The files that came along are loaded already, so importing them runs nothing.
  const loaded = loadedFiles();
  const [own, scanned] = [
    new Set(job.files.map((each) => each.real)),
    new Map(job.others.map((each) => [each.real, each])),
  ];
  const along = loaded.filter((real) => !own.has(real) && real !== realPathOf(process.argv[1] ?? ''));
  const modulesOf = async (wanted: (real: string) => boolean): Promise<Imported[]> =>
    (
      await importEach(
        along
          .filter(wanted)
          .map((real) => scanned.get(real) ?? { file: fromRoot(realPathOf(root), real), real }),
      )
    ).modules;

  const plugModules = [...imports.modules, ...(await modulesOf((real) => scanned.has(real)))];
  const classes = findClasses(plugModules, conventions);
  const mentions = new Map(classes.found.map((found) => [found, mentionsOf(found)]));
  const tokens = new Set([...mentions.values()].flatMap((each) => each.all));

  const isPackage = (real: string): boolean => real.includes('node_modules');
  const names = nameByHome(tokens, [
    ...plugModules,
    ...(await modulesOf((real) => !scanned.has(real) && !isPackage(real))),
  ]);
  const homeless = new Set([...tokens].filter((each) => !names.has(each)));
  if (homeless.size > 0) {
    const inPackages = nameByHome(homeless, await modulesOf((real) => !scanned.has(real) && isPackage(real)));
    for (const token of homeless) names.set(token, inPackages.get(token) ?? nameByHint(token));
  }

  const stored = store(imports.modules, mentions, names, new Set(plugModules.map((each) => each.file)));
  const diagnostics = [...imports.diagnostics, ...classes.diagnostics, ...stored.diagnostics];
  const failed = new Set(diagnostics.map((each) => each.file));
  return { files: stored.files.filter((each) => !failed.has(each.file)), diagnostics, loaded };
}

interface Mentions {
  readonly all: readonly Unique[];
  /** Those that it names or needs, and does not merely extend. */
  readonly wired: readonly Unique[];
}

function mentionsOf(found: Found): Mentions {
  const linker = new Linker();
  const entry = describeFound(found, linker);
  const recipe = isEntry(entry) ? linker.recipes.get(entry) : undefined;
  if (!recipe) return { all: [found.cls], wired: [] };
  return { all: uniqueTokensOf(recipe), wired: [...recipe.contracts, ...recipe.asks].filter(isUnique) };
}

function store(
  modules: readonly Imported[],
  mentions: ReadonlyMap<Found, Mentions>,
  names: ReadonlyMap<Unique, NamedToken>,
  scanned: ReadonlySet<string | undefined>,
): { files: Description[]; diagnostics: Diagnostic[] } {
  const linker = new Linker();
  for (const [token, { key }] of names) linker.link(token, key);
  const foundByFile = new Map<string | undefined, Found[]>();
  for (const found of mentions.keys()) append(foundByFile, found.file, found);
  const borrowed = new Set<unknown>(
    [...mentions.keys()].map((each) => each.cls).filter((cls) => !scanned.has(names.get(cls)?.home?.file)),
  );

  const diagnostics: Diagnostic[] = [];
  const files = modules.map((module): Description => {
    const file = module.file!;
    const plugs: StoredPlug[] = [];
    const tokens: Record<string, Omit<NamedToken, 'key'>> = {};
    let isStorable = true;
    for (const found of foundByFile.get(file) ?? []) {
      const entry = describeFound(found, linker);
      if (!isEntry(entry)) {
        diagnostics.push(entry);
        continue;
      }
      const { all, wired } = mentions.get(found)!;
      for (const { key, ...token } of all.slice(1).map((each) => names.get(each)!)) tokens[key] = token;
      // Wiring by a token that nothing exports could mistake it for another of the same name.
      isStorable &&= isJson(entry.metadata) && wired.every((each) => names.get(each)?.home);
      if (isStorable) plugs.push(toStored(found, entry, linker));
    }
    const borrows =
      (borrowed.size > 0 && [...exportsOf(module.exports).values()].some((each) => borrowed.has(each))) ||
      undefined;
    if (!isStorable) return { file, plugs: [], eager: true, borrows };
    return { file, plugs, tokens: Object.keys(tokens).length > 0 ? tokens : undefined, borrows };
  });
  return { files, diagnostics };
}

function toStored({ cls, exportName, adopted }: Found, entry: Entry, linker: Linker): StoredPlug {
  return {
    entry: entry.fault ? { ...entry, fault: { ...entry.fault, cause: undefined } } : entry,
    exportName,
    className: String(cls.name),
    adopted: adopted.length > 0 ? adopted.map((each) => linker.refOf(each).key) : undefined,
  };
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
