import path from 'node:path';
import { crc32 } from 'node:zlib';
import { isFile, realPathOf } from '../../files/paths.js';
import { borrowBytes } from '../../files/read-source.js';
import { replaceFile } from '../../files/replace-file.js';
import { CodeFolder } from './code-folder.js';
import type { Compile, Compiled, CompileRequest } from './request.js';
import { toFunction } from './to-function.js';
import { toolchain } from './toolchain.js';

export interface CacheEntry {
  readonly compiled: Compiled;
  /** V8's own cache of the function. V8 passes over one that was made under other flags. */
  readonly cachedData: Buffer | undefined;
}

/** The checksum of the rest, then the lengths of the head, the source, the code and the positions. */
const numbers = 5;

/**
 * Compiled code on disk, one entry for each source file. An entry holds the text and the options that it was made
 * from, and is used only when both are equal, so no clock or hash is trusted. A cache is only ever a shortcut:
 * whatever goes wrong here just means compiling again.
 */
export class CodeCache {
  readonly #cacheDir: string;
  #folder: CodeFolder | undefined;
  #hasWritten = false;

  constructor(cacheDir: string) {
    this.#cacheDir = cacheDir;
  }

  /** The entry's `cachedData` lasts only until the next file is read. */
  read(request: CompileRequest): CacheEntry | undefined {
    try {
      const wanted = keyOf(request);
      const bytes = borrowBytes(this.#pathOf(request));
      if (bytes.readUInt32LE(0) !== crc32(bytes.subarray(4))) return undefined;
      let [index, end] = [0, numbers * 4];
      const nextPart = (): string => bytes.toString('utf8', end, (end += bytes.readUInt32LE(++index * 4)));
      const { key, file, ...rest } = JSON.parse(nextPart());
      if (key !== wanted || nextPart() !== request.text) return undefined;
      const compiled: Compiled = { ...rest, code: nextPart(), positions: nextPart() };
      // V8's data holds the path, which stack traces would go on showing in a project that has moved.
      return {
        compiled,
        cachedData: end < bytes.length && file === request.file ? bytes.subarray(end) : undefined,
      };
    } catch {
      return undefined;
    }
  }

  /** A module that was given as text is not kept, as nothing would tell when it is no longer used. */
  write(request: CompileRequest, { compiled: { code, positions, ...rest }, cachedData }: CacheEntry): void {
    if (toolchain() === null || !isFile(request.file)) return;
    const head = JSON.stringify({ key: keyOf(request), file: request.file, ...rest });
    const parts = [head, request.text, code, positions].map((each) => Buffer.from(each));
    const bytes = Buffer.concat([Buffer.alloc(numbers * 4), ...parts, ...(cachedData ? [cachedData] : [])]);
    for (const [index, part] of parts.entries()) bytes.writeUInt32LE(part.length, (index + 1) * 4);
    bytes.writeUInt32LE(crc32(bytes.subarray(4)), 0);
    try {
      const file = this.#pathOf(request);
      if (!this.#hasWritten) this.#folder!.prune({ byAge: (this.#hasWritten = true) });
      replaceFile(file, bytes);
    } catch {
      // The disk is read-only or full.
    }
  }

  #pathOf({ file, format }: CompileRequest): string {
    if (!this.#folder) {
      this.#folder = new CodeFolder(path.join(withLinksFollowed(this.#cacheDir), 'compiled'));
      this.#folder.prune({ byAge: false });
    }
    return this.#folder.entryOf(file, format);
  }
}

/** Source files come as real paths, and the folder may not exist yet. */
function withLinksFollowed(folder: string): string {
  const parent = path.dirname(folder);
  return parent === folder ? folder : realPathOf(path.join(withLinksFollowed(parent), path.basename(folder)));
}

const optionTexts = new WeakMap<object, string>();

function keyOf({ format, options }: CompileRequest): string {
  if (options && !optionTexts.has(options)) optionTexts.set(options, JSON.stringify(options));
  return `${toolchain()} ${format} ${options && optionTexts.get(options)}`;
}

/** A `compile` that looks in the cache first, and keeps what it makes. */
export function withCache(compile: Compile, cacheDir: string | undefined): Compile {
  if (cacheDir === undefined) return compile;
  const cache = new CodeCache(cacheDir);
  return (request) => {
    const known = cache.read(request);
    if (known) return known.compiled;
    const compiled = compile(request);
    const { cachedData } = toFunction(request.file, compiled, { produceCachedData: true });
    cache.write(request, { compiled, cachedData });
    return compiled;
  };
}
