import type { Diagnostic } from '../../../decorators/plug-error.js';
import { messageOf } from '../../catalog/diagnostic.js';
import type { TokenRef } from '../../catalog/entry.js';
import type { Debug } from '../../catalog/find-classes.js';
import type { Resolver } from '../loader/resolver.js';
import type { Cache, CachedFile } from './cache-file.js';
import type { Description, Descriptions, Job } from './describe-files.js';
import { describeInWorker, refuseInWorker } from './in-worker.js';
import { InputTracer } from './inputs.js';
import { stampOf, type Stamp } from './stamps.js';

export interface Refresh extends Job {
  readonly conventions: readonly TokenRef[];
  readonly resolver: Resolver;
  /** plugwell's own files. */
  readonly own: readonly string[];
  /** The cache as it was, with only the files that still hold. */
  readonly kept: Cache;
  /** Those of its stamps whose file has the same content under a new stat. */
  readonly touched: ReadonlySet<Stamp>;
  readonly debug: Debug | undefined;
}

/** What a thread's limits cause, and the host's own import would not. */
const workerOnly = /not supported in workers|did not self-register/;

/** Describes the files that the cache lacks, and makes the next cache. A file that failed is never in it. */
export async function refresh(
  task: Refresh,
): Promise<{ described: readonly Description[]; diagnostics: readonly Diagnostic[]; cache: Cache }> {
  refuseInWorker();
  const { root, files, others, timeout, conventions, debug } = task;
  const began = Date.now();
  const nothing: Descriptions = { files: [], diagnostics: [], loaded: [] };
  const describing = (
    files.length === 0
      ? Promise.resolve(nothing)
      : describeInWorker({ root, files, others, timeout }, conventions)
  ).catch((error: unknown) => {
    debug?.(`no worker could describe the files, so the host imports them: ${messageOf(error)}`);
    return undefined;
  });

  // This thread would only wait, so it reads the files' imports meanwhile.
  const tracer = new InputTracer(task.resolver, new Set([...files, ...others].map((each) => each.real)));
  const stamper = new Stamper(task, tracer);
  for (const path of tracer.closureOf(files.map((each) => each.real))) stamper.fresh(path);

  const result = await describing;
  const leftToHost = result
    ? result.diagnostics.filter((each) => workerOnly.test(each.message)).map((each) => each.file!)
    : files.map((each) => each.file);
  return {
    described: [
      ...(result?.files ?? []),
      ...leftToHost.map((file) => ({ file, plugs: [], eager: true as const })),
    ],
    diagnostics: result?.diagnostics.filter((each) => !workerOnly.test(each.message)) ?? [],
    cache: stamper.cacheOf(result ?? nothing, began),
  };
}

/** Joins the stamps that are kept and the new ones into one list. */
class Stamper {
  readonly #task: Refresh;
  readonly #tracer: InputTracer;
  readonly #fresh = new Map<string, ReturnType<typeof stampOf>>();

  constructor(task: Refresh, tracer: InputTracer) {
    this.#task = task;
    this.#tracer = tracer;
  }

  fresh(path: string): ReturnType<typeof stampOf> {
    let stamp = this.#fresh.get(path);
    if (!stamp) this.#fresh.set(path, (stamp = stampOf(path)));
    return stamp;
  }

  cacheOf({ files, loaded }: Descriptions, began: number): Cache {
    const { kept, own, touched } = this.#task;
    const reals = new Map(this.#task.files.map(({ file, real }) => [file, real]));
    const held = new Set(kept.files.map((each) => kept.stamps[each.stamp]!));
    for (const stamp of held) for (const used of stamp.uses ?? []) held.add(kept.stamps[used]!);
    const old = new Map([...held].map((each) => [each.path, each]));

    const usesOf = (path: string): readonly string[] => {
      const stamp = old.get(path);
      const earlier = stamp?.uses?.map((each) => kept.stamps[each]!.path) ?? [];
      if (stamp && !this.#fresh.has(path)) return earlier;
      const { uses, isComputed } = this.#tracer.of(path);
      // Whatever a computed import loaded is among the files that were loaded.
      return [
        ...new Set([
          ...earlier,
          ...uses,
          ...(isComputed ? loaded.filter((each) => !each.includes('node_modules')) : []),
        ]),
      ];
    };

    const places = new Map<string, number>();
    const placeOf = (path: string): number =>
      places.get(path) ?? (places.set(path, places.size), places.size - 1);
    for (const path of own) placeOf(path);
    const cached: CachedFile[] = [
      ...kept.files.map((each) => ({ ...each, stamp: placeOf(kept.stamps[each.stamp]!.path) })),
      ...files.map((each) => ({ ...each, stamp: placeOf(reals.get(each.file)!) })),
    ];

    const stamps: Stamp[] = [];
    for (const path of places.keys()) {
      const uses = own.includes(path) ? [] : usesOf(path).map(placeOf);
      const earlier = old.get(path);
      const {
        changedAt = 0,
        hash,
        stat,
      } = earlier && !touched.has(earlier) ? { ...earlier, changedAt: 0 } : this.fresh(path);
      // A file that changed while it was described may have been read either way, so it gets a stamp that fails.
      const isSure = earlier ? hash === earlier.hash : changedAt <= began + 1;
      stamps.push({
        path,
        ...(isSure ? { hash, stat } : { hash: 'unsure' }),
        uses: uses.length > 0 ? uses : undefined,
      });
    }
    return { stamps, files: cached };
  }
}
