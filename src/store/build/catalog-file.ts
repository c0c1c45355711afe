import { readFileSync } from 'node:fs';
import path from 'node:path';
import { PlugError } from '../../../decorators/plug-error.js';
import { messageOf } from '../../catalog/foreign.js';
import { isFile, isTypeScript, realPathOf, statOf, upwardsFrom } from '../../files/paths.js';
import { replaceFile } from '../../files/replace-file.js';
import type { CatalogContent } from './build-catalog.js';
import { catalogJson, catalogModule, isCatalogText } from './catalog-text.js';

const extensions = ['.ts', '.mts', '.js', '.mjs', '.json'];

/** The file that holds a built catalog. Its extension decides the form. */
export class CatalogFile {
  /** Absolute, with links followed, as Node and bundlers resolve its imports from there. */
  readonly path: string;

  /** The root's plugwell.catalog file: the one that is there, or else one in the language of the plugs. */
  static byDefault(root: string, { imports }: CatalogContent): CatalogFile {
    const withExtension = (extension: string): string => path.join(root, `plugwell.catalog${extension}`);
    const fitting = [...imports.keys()].some(isTypeScript) ? '.ts' : '.mjs';
    return new CatalogFile(extensions.map(withExtension).find(isFile) ?? withExtension(fitting));
  }

  constructor(file: string) {
    if (!extensions.includes(path.extname(file))) {
      const cure = `Give --out a name that ends in one of ${extensions.join(', ')}.`;
      throw new PlugError('INVALID_OPTION', `${file} cannot hold a catalog. ${cure}`);
    }
    const existing = [...upwardsFrom(file)].find(statOf) ?? file;
    this.path = path.join(realPathOf(existing), path.relative(existing, file));
  }

  /**
   * It is `usable` if it lacks only the schemas of settings, as those of the first release do. Throws if the file
   * holds anything but a catalog, which writing would destroy.
   */
  compare(content: CatalogContent): 'current' | 'usable' | 'stale' | 'missing' {
    if (!statOf(this.path)) return 'missing';
    // Git may check the file out with CRLF.
    const text = this.#attempt('read', () => readFileSync(this.path, 'utf8')).replaceAll('\r\n', '\n');
    if (text.trim() !== '' && !isCatalogText(text)) {
      const problem = `${this.path} was not written by "plugwell build", and is left as it is.`;
      throw new PlugError('INVALID_OPTION', `${problem} Remove it, or name another file with --out.`);
    }
    if (text === this.#textOf(content)) return 'current';
    return text === this.#textOf(withoutSchemas(content)) ? 'usable' : 'stale';
  }

  write(content: CatalogContent): void {
    const text = this.#textOf(content);
    this.#attempt('written', () => replaceFile(this.path, text, { flush: true }));
  }

  #textOf(content: CatalogContent): string {
    if (this.path.endsWith('.json')) return catalogJson(content);
    return catalogModule(content, path.dirname(this.path), isTypeScript(this.path));
  }

  #attempt<T>(verb: 'read' | 'written', work: () => T): T {
    try {
      return work();
    } catch (cause) {
      const problem = `${this.path} could not be ${verb}: ${messageOf(cause)}`;
      throw new PlugError('INVALID_OPTION', `${problem} Name another file with --out.`, { cause });
    }
  }
}

function withoutSchemas(content: CatalogContent): CatalogContent {
  const files = content.files.map((file) => ({
    ...file,
    plugs: file.plugs.map((plug) => ({ ...plug, settingsSchema: undefined })),
  }));
  return { ...content, files };
}
