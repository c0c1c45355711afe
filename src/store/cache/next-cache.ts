import type { Loader } from '../../loader/loader.js';
import type { Cache } from './cache-file.js';
import type { Checked } from './check-cache.js';
import type { Descriptions } from './describe-files.js';
import { InputTracer } from './inputs.js';
import { isInstalled, manifestOf } from '../../files/installed.js';
import type { Job } from './job.js';
import { stampOf, type Stamp } from '../../files/stamps.js';

/** Joins what is kept of a cache and a job's descriptions. It must be made before the job begins. */
export class NextCache {
  readonly #began: number = Date.now();
  readonly #checked: Checked;
  readonly #job: Job;
  readonly #tracer: InputTracer;
  /** The stamps that the kept files depend on, by path. */
  readonly #earlier = new Map<string, Stamp>();
  readonly #fresh = new Map<string, ReturnType<typeof stampOf>>();

  constructor(checked: Checked, job: Job, loader: Loader) {
    this.#checked = checked;
    this.#job = job;
    this.#tracer = new InputTracer(loader, new Set([...job.files, ...job.others].map((each) => each.real)));
    const { stamps, files } = checked.kept;
    const places = new Set(files.map((each) => each.stamp));
    for (const place of places) {
      const stamp = stamps[place]!;
      this.#earlier.set(stamp.path, stamp);
      for (const used of stamp.uses ?? []) places.add(used);
    }
  }

  /** Stamps all that the job's files are seen to depend on. */
  stampAhead(): void {
    const reals = this.#job.files.map((each) => each.real);
    for (const real of reals) this.#fresh.set(real, stampOf(real, true));
    for (const path of this.#tracer.closureOf(reals)) this.#freshStampOf(path);
  }

  with({ files, loaded }: Descriptions): Cache {
    const { kept, own } = this.#checked;
    const places = new Map<string, number>(own.map((path, place) => [path, place]));
    const placeOf = (path: string): number => {
      if (!places.has(path)) places.set(path, places.size);
      return places.get(path)!;
    };
    const reals = new Map(this.#job.files.map(({ file, real }) => [file, real]));
    const cached = [
      ...kept.files.map((each) => ({ ...each, stamp: placeOf(kept.stamps[each.stamp]!.path) })),
      ...files.map((each) => ({ ...each, stamp: placeOf(reals.get(each.file)!) })),
    ];

    // The loop also meets the paths that it adds.
    const stamps: Stamp[] = [];
    for (const path of places.keys()) {
      const uses = own.includes(path) ? [] : this.#usesOf(path, loaded).map(placeOf);
      stamps.push({ path, ...this.#stateOf(path), uses: uses.length > 0 ? uses : undefined });
    }
    return { stamps, files: cached, listing: kept.listing };
  }

  #usesOf(path: string, loaded: readonly string[]): string[] {
    const earlier = this.#earlier.get(path);
    const known = earlier?.uses?.map((each) => this.#checked.kept.stamps[each]!.path) ?? [];
    if (earlier && !this.#fresh.has(path)) return known;
    const { uses, isComputed } = this.#tracer.of(path);
    return [...new Set([...known, ...uses, ...(isComputed ? this.#withinReachOf(path, loaded) : [])])];
  }

  /** Whatever a computed import led to is among the files that were loaded. Other packages count as one thing. */
  #withinReachOf(importer: string, loaded: readonly string[]): string[] {
    const home = isInstalled(importer) && manifestOf(importer);
    return [
      ...this.#job.files.map((each) => each.real),
      ...loaded.map((each) => (isInstalled(each) && manifestOf(each) !== home ? manifestOf(each) : each)),
    ];
  }

  #stateOf(path: string): Pick<Stamp, 'hash' | 'stat'> {
    const earlier = this.#earlier.get(path);
    if (earlier && !this.#checked.touched.has(earlier)) return { hash: earlier.hash, stat: earlier.stat };
    const { hash, stat, changedAt = 0 } = this.#freshStampOf(path);
    // A file that changed while it was described may have been read either way, so it gets a stamp that fails.
    const isSure = earlier ? hash === earlier.hash : changedAt <= this.#began + 1;
    return isSure && !this.#job.texts.has(path) ? { hash, stat } : { hash: 'unsure' };
  }

  #freshStampOf(path: string): ReturnType<typeof stampOf> {
    let stamp = this.#fresh.get(path);
    if (!stamp) this.#fresh.set(path, (stamp = stampOf(path)));
    return stamp;
  }
}
