import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { compareText, type TokenRef } from '../../catalog/entry.js';
import type { Debug } from '../../catalog/find-classes.js';
import { append } from '../../catalog/lists.js';
import { importableOf } from '../file-module.js';
import type { Loader } from '../loader/loader.js';
import { isFile, realPathOf, toAbsolute, upwardsFrom } from '../paths.js';
import type { ScannedFile } from '../scan.js';
import type { StoredSource } from '../sources.js';
import { CacheFile, type Cache } from './cache-file.js';
import type { Description } from './describe-files.js';
import { checkStamp, type Stamp } from './stamps.js';

export interface CacheRequest {
  readonly root: string;
  readonly files: readonly ScannedFile[];
  readonly cacheDir: string | URL | undefined;
  /** What else tells this host's cache from another's in the same folder. */
  readonly name: unknown;
  readonly conventions: readonly TokenRef[];
  readonly timeout: number;
  readonly loader: Loader;
  readonly debug: Debug | undefined;
}

/** Descriptions of the files: from the cache where it still holds, and else from a worker. */
export async function cachedCatalog(
  request: CacheRequest,
): Promise<{ source: StoredSource; diagnostics: readonly Diagnostic[] }> {
  const { root, files, conventions, loader, debug } = request;
  const key = JSON.stringify([root, request.name, conventions, process.versions.node, conditions()]);
  const cacheFile = new CacheFile(
    request.cacheDir ? toAbsolute(request.cacheDir, root) : defaultFolder(root),
    key,
    debug,
  );
  const own = ownFiles();
  const earlier = cacheFile.read();
  const { kept, touched } = stillHolding(earlier, files, own);

  let described: readonly Description[] = kept.files;
  let diagnostics: readonly Diagnostic[] = [];
  if (kept.files.length !== files.length || kept.files.length !== earlier?.files.length || touched.size > 0) {
    const held = new Set(kept.files.map((each) => each.file));
    const [missing, others] = [
      files.filter((each) => !held.has(each.file)),
      files.filter((each) => held.has(each.file)),
    ];
    for (const { file } of missing)
      debug?.(`${file}: described anew, as the cache does not hold it as it is`);
    const { refresh } = await import('./refresh.js');
    const result = await refresh({
      ...request,
      files: missing,
      others,
      resolver: loader.resolver,
      own,
      kept,
      touched,
    });
    cacheFile.write(result.cache);
    described = [...kept.files, ...result.described].toSorted((a, b) => compareText(a.file, b.file));
    diagnostics = result.diagnostics;
  }
  for (const { file, plugs } of debug ? described : [])
    debug?.(`${file}: listed with ${plugs.length} of its classes`);

  const scanned = new Map(files.map((each) => [each.file, each]));
  const source: StoredSource = {
    files: described,
    open: (file) =>
      importableOf(
        scanned.get(file) ?? { file, real: path.resolve(realPathOf(root), file) },
        root,
        loader,
        debug,
      ),
    namesHold: true,
    outdated(file: string): string {
      const cache = cacheFile.read();
      if (cache) cacheFile.write({ ...cache, files: cache.files.filter((each) => each.file !== file) });
      return 'The next start describes it anew. If this comes back, its decorators depend on more than files.';
    },
  };
  return { source, diagnostics };
}

/** Drops the files that are gone or changed, and those that depend on anything that is. */
function stillHolding(
  cache: Cache | undefined,
  files: readonly ScannedFile[],
  own: readonly string[],
): { kept: Cache; touched: Set<Stamp> } {
  const touched = new Set<Stamp>();
  const changed = new Set<number>();
  const { stamps = [], files: cached = [] } = cache ?? {};
  for (const [index, stamp] of stamps.entries()) {
    const verdict = checkStamp(stamp);
    if (verdict === 'touched') touched.add(stamp);
    if (verdict === 'changed') changed.add(index);
  }
  if (own.some((each, index) => stamps[index]?.path !== each || changed.has(index)))
    return { kept: { stamps: [], files: [] }, touched };

  const users = new Map<number, number[]>();
  for (const [index, { uses = [] }] of changed.size > 0 ? stamps.entries() : [])
    for (const used of uses) append(users, used, index);
  for (const index of changed) for (const user of users.get(index) ?? []) changed.add(user);

  const reals = new Map(files.map(({ file, real }) => [file, real]));
  const holding = cached.filter(
    ({ file, stamp }) => !changed.has(stamp) && stamps[stamp]?.path === reals.get(file),
  );
  const isUnchanged = holding.length === cached.length && holding.length === files.length;
  return {
    kept: { stamps, files: isUnchanged ? holding : holding.filter((each) => !each.borrows) },
    touched,
  };
}

/** This file's name holds a hash of the build, and the worker's entry names the rest by theirs. */
function ownFiles(): string[] {
  const here = fileURLToPath(import.meta.url);
  return [here, path.join(here, '../describe-worker.js'), path.join(here, '../../package.json')];
}

/** The flags that change which file an import leads to, or who compiles it. */
function conditions(): string[] {
  const flags = [...process.execArgv, process.env['NODE_OPTIONS'] ?? ''].join(' ');
  return flags.match(/(-C|--conditions|--import|--(experimental-)?loader)[= ]\S+|--preserve-symlinks/g) ?? [];
}

function defaultFolder(root: string): string {
  const project = [...upwardsFrom(root)].find((each) => isFile(path.join(each, 'package.json'))) ?? root;
  return path.join(project, 'node_modules/.cache/plugwell');
}
