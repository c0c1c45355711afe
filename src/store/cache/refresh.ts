import type { Diagnostic } from '../../../decorators/plug-error.js';
import { messageOf } from '../../catalog/diagnostic.js';
import { hostHasRunner } from '../../loader/host-loader.js';
import type { Cache } from './cache-file.js';
import type { CacheRequest } from './cached-catalog.js';
import type { Checked } from './check-cache.js';
import type { Description, Descriptions } from './describe-files.js';
import { describeInWorker, refuseInWorker } from './in-worker.js';
import type { Job } from './job.js';
import { NextCache } from './next-cache.js';

const nothing: Descriptions = { files: [], diagnostics: [], loaded: [] };

/** Describes the files that the cache lacks, and makes the next cache. A file that failed is never in it. */
export async function refresh(
  request: CacheRequest,
  checked: Checked,
): Promise<{ described: readonly Description[]; diagnostics: readonly Diagnostic[]; cache: Cache }> {
  refuseInWorker();
  const { conventions, loader, debug } = request;
  const job = jobFor(request, checked);
  for (const { file } of job.files)
    debug?.(`${file}: described anew, as the cache does not hold it as it is`);

  const next = new NextCache(checked, job, loader);
  const describing = job.files.length > 0 ? describeInWorker(job, conventions) : Promise.resolve(nothing);
  // This thread would only wait, so it stamps the files meanwhile.
  next.stampAhead();
  const result = await describing.catch((error: unknown) => {
    debug?.(`no worker could describe the files, so the host imports them: ${messageOf(error)}`);
    return nothing;
  });

  const described = new Set<string | undefined>(result.files.map((each) => each.file));
  const diagnostics = result.diagnostics.filter(
    (each) => !described.has(each.file) && !mayBeWorkersOwn(each),
  );
  const failed = new Set(diagnostics.map((each) => each.file));
  const leftToHost = job.files
    .filter(({ file }) => !described.has(file) && !failed.has(file))
    .map(({ file }): Description => ({ file, plugs: [], eager: true }));
  return { described: [...result.files, ...leftToHost], diagnostics, cache: next.with(result) };
}

function jobFor({ root, files, timeout, loader }: CacheRequest, { listed }: Checked): Job {
  const held = new Set(listed.map((each) => each.file));
  return {
    root,
    files: files.filter((each) => !held.has(each.file)),
    others: files.filter((each) => held.has(each.file)),
    timeout,
    lookup: loader.resolver.lookup,
    places: loader.own.places,
    texts: loader.own.texts,
    isPartial: true,
  };
}

/** Whether the host's own import may succeed: a thread has its limits, and lacks a test runner's aliases. */
function mayBeWorkersOwn({ message }: Diagnostic): boolean {
  if (/not supported in workers|did not self-register/.test(message)) return true;
  return hostHasRunner(undefined) && /Cannot find/.test(message);
}
