import type { Diagnostic } from '../../../decorators/plug-error.js';
import { messageOf } from '../../catalog/foreign.js';
import { hostHasRunner } from '../../loader/host-loader.js';
import type { ScannedFile } from '../../scan/find-files.js';
import type { Cache } from './cache-format.js';
import type { CacheOptions } from './cache-options.js';
import type { CacheCheck } from './check-cache.js';
import type { Description, Descriptions } from './describe-files.js';
import { describeInWorker, assertNotInWorker } from './in-worker.js';
import type { DescribeRequest } from './describe-request.js';
import type { SentConvention } from './sent-conventions.js';
import { NextCache } from './next-cache.js';
import { catalogCure, notLazy } from './not-lazy.js';

const nothing: Descriptions = { files: [], diagnostics: [], loaded: [] };

/** Describes the files that the cache lacks, and makes the next cache. A file that failed is never in it. */
export async function refresh(
  files: readonly ScannedFile[],
  conventions: readonly SentConvention[],
  checked: CacheCheck,
  { root, cacheDir, timeout, loader, debug }: CacheOptions,
): Promise<{ described: readonly Description[]; diagnostics: readonly Diagnostic[]; cache: Cache }> {
  assertNotInWorker();
  const cached = new Set(checked.listed.map((each) => each.file));
  const request: DescribeRequest = {
    root,
    files: files.filter((each) => !cached.has(each.file)),
    others: files.filter((each) => cached.has(each.file)),
    cacheDir,
    timeout,
    lookup: loader.resolver.lookup,
    ownedPaths: loader.own.paths,
    texts: loader.own.texts,
    isPartial: true,
  };
  for (const { file } of request.files)
    debug?.(`${file}: described anew, as the cache does not hold it as it is`);

  const next = new NextCache(checked, request, loader);
  const describing =
    request.files.length > 0 ? describeInWorker(request, conventions) : Promise.resolve(nothing);
  // This thread would only wait, so it stamps the files meanwhile.
  next.stampAhead();
  let obstacle: Diagnostic | undefined;
  const result = await describing.catch((error: unknown) => {
    const cure = `Allow worker threads, as with --allow-worker, or ${catalogCure}.`;
    obstacle = notLazy(`the worker that lists them could not run: ${messageOf(error)}`, cure);
    return nothing;
  });

  const described = new Set<string | undefined>(result.files.map((each) => each.file));
  const diagnostics = result.diagnostics.filter(
    (each) => !described.has(each.file) && !mayImportInHost(each),
  );
  const failed = new Set(diagnostics.map((each) => each.file));
  if (obstacle) diagnostics.push(obstacle);
  const leftToHost = request.files
    .filter(({ file }) => !described.has(file) && !failed.has(file))
    .map(({ file }): Description => ({ file, plugs: [], eager: true }));
  return { described: [...result.files, ...leftToHost], diagnostics, cache: next.merge(result) };
}

/** Some imports fail only in a worker, which cannot load every addon and lacks a test runner's aliases. */
function mayImportInHost({ message }: Diagnostic): boolean {
  if (/not supported in workers|did not self-register/.test(message)) return true;
  return hostHasRunner(undefined) && /Cannot find/.test(message);
}
