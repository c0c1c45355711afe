import type { Loader } from '../../loader/loader.js';
import type { Cache } from './cache-format.js';
import type { CacheCheck } from './check-cache.js';
import type { Descriptions } from './describe-files.js';
import { InputTracer } from './input-tracer.js';
import { isInstalled, manifestOf } from '../../files/installed.js';
import type { DescribeRequest } from './describe-request.js';
import { stampOf, type Stamp } from '../../files/stamps.js';

/** Merges the valid part of a cache with new descriptions. Make it before describing begins: it notes the time. */
export class NextCache {
  readonly #began: number = Date.now();
  readonly #checked: CacheCheck;
  readonly #request: DescribeRequest;
  readonly #tracer: InputTracer;
  /** The stamps that the kept files depend on, by path. */
  readonly #earlier = new Map<string, Stamp>();
  readonly #fresh = new Map<string, ReturnType<typeof stampOf>>();

  constructor(checked: CacheCheck, request: DescribeRequest, loader: Loader) {
    this.#checked = checked;
    this.#request = request;
    this.#tracer = new InputTracer(
      loader,
      new Set([...request.files, ...request.others].map((each) => each.real)),
    );
    const { stamps, files } = checked.kept;
    const indexes = new Set(files.map((each) => each.stamp));
    for (const index of indexes) {
      const stamp = stamps[index]!;
      this.#earlier.set(stamp.path, stamp);
      for (const used of stamp.uses ?? []) indexes.add(used);
    }
  }

  /** Stamps the requested files, and all that their text shows them to depend on. */
  stampAhead(): void {
    const reals = this.#request.files.map((each) => each.real);
    for (const real of reals) this.#fresh.set(real, stampOf(real, true));
    for (const path of this.#tracer.closureOf(reals)) this.#freshStampOf(path);
  }

  merge({ files, loaded }: Descriptions): Cache {
    const { kept, own } = this.#checked;
    const indexes = new Map<string, number>(own.map((path, index) => [path, index]));
    const indexOf = (path: string): number => {
      if (!indexes.has(path)) indexes.set(path, indexes.size);
      return indexes.get(path)!;
    };
    const reals = new Map(this.#request.files.map(({ file, real }) => [file, real]));
    const cached = [
      ...kept.files.map((each) => ({ ...each, stamp: indexOf(kept.stamps[each.stamp]!.path) })),
      ...files.map((each) => ({ ...each, stamp: indexOf(reals.get(each.file)!) })),
    ];

    // The loop also visits the paths that it adds.
    const stamps: Stamp[] = [];
    for (const path of indexes.keys()) {
      const uses = own.includes(path) ? [] : this.#usesOf(path, loaded).map(indexOf);
      stamps.push({ path, ...this.#stateOf(path), uses: uses.length > 0 ? uses : undefined });
    }
    return { stamps, files: cached, fileListHash: kept.fileListHash };
  }

  #usesOf(path: string, loaded: readonly string[]): string[] {
    const earlier = this.#earlier.get(path);
    const known = earlier?.uses?.map((each) => this.#checked.kept.stamps[each]!.path) ?? [];
    if (earlier && !this.#fresh.has(path)) return known;
    const { uses, isComputed } = this.#tracer.of(path);
    return [...new Set([...known, ...uses, ...(isComputed ? this.#possibleImportsOf(path, loaded) : [])])];
  }

  /** Whatever a computed import led to is among the files that were loaded. Other packages count as one thing. */
  #possibleImportsOf(importer: string, loaded: readonly string[]): string[] {
    const home = isInstalled(importer) && manifestOf(importer);
    return [
      ...this.#request.files.map((each) => each.real),
      ...loaded.map((each) => (isInstalled(each) && manifestOf(each) !== home ? manifestOf(each) : each)),
    ];
  }

  #stateOf(path: string): Pick<Stamp, 'hash' | 'stat'> {
    const earlier = this.#earlier.get(path);
    if (earlier && !this.#checked.touched.has(earlier)) return { hash: earlier.hash, stat: earlier.stat };
    const { hash, stat, changedAt = 0 } = this.#freshStampOf(path);
    // A file that changed while it was described may have been read either way, so it gets a stamp that fails.
    const isSure = earlier ? hash === earlier.hash : changedAt <= this.#began + 1;
    return isSure && !this.#request.texts.has(path) ? { hash, stat } : { hash: 'unsure' };
  }

  #freshStampOf(path: string): ReturnType<typeof stampOf> {
    let stamp = this.#fresh.get(path);
    if (!stamp) this.#fresh.set(path, (stamp = stampOf(path)));
    return stamp;
  }
}
