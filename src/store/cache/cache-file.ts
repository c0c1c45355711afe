import { readdirSync } from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { messageOf } from '../../catalog/foreign.js';
import type { Debug } from '../../catalog/find-classes.js';
import { storedFormat } from '../../catalog/stored.js';
import { borrowBytes } from '../../files/read-source.js';
import { replaceFile } from '../../files/replace-file.js';
import { isAbandoned, isUnused, removeQuietly } from '../../files/unused-files.js';
import { fromJson, isCache, toJson, type Cache } from './cache-format.js';

/**
 * A cache on disk: one line with the format, a checksum and the options that it was made for, then JSON.
 * A cache is only ever a shortcut, so whatever goes wrong here just means describing the files again.
 */
export class CacheFile {
  readonly #path: string;
  readonly #key: string;
  readonly #debug: Debug | undefined;

  constructor(folder: string, key: string, debug: Debug | undefined) {
    this.#path = path.join(folder, `catalog-${crc32(key).toString(16)}.cache`);
    this.#key = key;
    this.#debug = debug;
  }

  read(): Cache | undefined {
    try {
      const bytes = borrowBytes(this.#path);
      const body = bytes.subarray(bytes.indexOf('\n') + 1);
      const head = bytes.toString('utf8', 0, bytes.length - body.length);
      const cache: unknown = head === this.#headOf(body) && fromJson(body.toString());
      if (isCache(cache)) return cache;
      const format = Number(head.split(' ', 2)[1]);
      const why =
        format > storedFormat ? `has the newer format ${format}` : 'is damaged or was made for other options';
      this.#debug?.(`the cache ${this.#path} ${why}`);
    } catch (error) {
      this.#debug?.(`the cache ${this.#path} was not read: ${messageOf(error)}`);
    }
    return undefined;
  }

  write(cache: Cache): void {
    try {
      const body = toJson(cache);
      replaceFile(this.#path, this.#headOf(body) + body);
      this.#prune();
    } catch (error) {
      this.#debug?.(`the cache ${this.#path} was not written: ${messageOf(error)}`);
    }
  }

  /** Removes the caches of options that no host has any longer. */
  #prune(): void {
    const folder = path.dirname(this.#path);
    for (const name of readdirSync(folder)) {
      const file = path.join(folder, name);
      if (/^catalog-[\da-f]+\.cache$/.test(name) ? isUnused(file) : isAbandoned(file)) removeQuietly(file);
    }
  }

  #headOf(body: string | Buffer): string {
    return `plugwell-cache ${storedFormat} ${crc32(body)} ${this.#key}\n`;
  }
}
