export type Format = 'module' | 'commonjs';

/** A module that another one imports or re-exports from. */
export interface ModuleRequest {
  readonly specifier: string;
  /** The import attribute `type`. */
  readonly type?: string;
  /** The names that it must export. Those that TypeScript may have meant as types are not among them. */
  readonly names: string[];
  /** Whether it is imported with `import * as`. */
  asNamespace?: true;
  /** Set when only decorator metadata reads it, to the names that it reads. `null` is the whole namespace. */
  metadataNames?: (string | null)[];
}

export interface LocalExport {
  readonly name: string;
  /** The variable that holds it. */
  readonly local: string;
}

export interface IndirectExport {
  readonly name: string;
  /** An index into `requests`. */
  readonly request: number;
  /** Its name there, or `null` for the whole namespace. */
  readonly imported: string | null;
}

/** What linking needs to know about a file. It is plain JSON, so it can be cached and sent to a domain. */
export interface ModuleRecord {
  readonly format: Format;
  readonly requests: readonly ModuleRequest[];
  readonly localExports: readonly LocalExport[];
  readonly indirectExports: readonly IndirectExport[];
  /** The requests of its `export *`. */
  readonly starExports: readonly number[];
  readonly hasTopLevelAwait: boolean;
  /** Whether it has an `import` or `export` declaration. */
  readonly hasModuleSyntax: boolean;
  /** Whether it uses `require`, `module`, `exports`, `__filename` or `__dirname` without declaring it. */
  readonly usesCommonJs: boolean;
}

/** A file as the body of a plain function, whose parameters are `parametersOf[record.format]`. */
export interface FunctionBody {
  /** It keeps the lines of its source, and may end in a comment. */
  readonly code: string;
  readonly record: ModuleRecord;
  /** Four numbers for each edit that moved columns: its line and column in `code`, its new length and its old one. */
  readonly shifts: readonly number[];
}

/** A file that is ready to run. The function holds no state, so each call makes a new copy of the module. */
export interface ModuleCode {
  readonly record: ModuleRecord;
  readonly run: Function;
}

export const commonJsNames: readonly string[] = ['exports', 'require', 'module', '__filename', '__dirname'];

/** Stands in for `import` in a CommonJS file's `import()`, which `vm` allows only under an experimental flag. */
export const dynamicImportName: string = '$impo$';

/** The object in which a direct `eval` finds the module's imports. */
export const evalScopeName: string = '$scope$';

export const parametersOf: Readonly<Record<Format, readonly string[]>> = {
  module: [evalScopeName],
  commonjs: [...commonJsNames, dynamicImportName],
};

/** The column that a place in a function body had in the JavaScript it was made from. All count from 1. */
export function columnBefore(shifts: readonly number[], line: number, column: number): number {
  let moved = 0;
  for (let at = 0; at < shifts.length && shifts[at]! <= line; at += 4) {
    if (shifts[at] !== line) continue;
    const [start, length, oldLength] = [shifts[at + 1]!, shifts[at + 2]!, shifts[at + 3]!];
    if (column < start + length) return Math.min(column, start) - moved;
    moved += length - oldLength;
  }
  return column - moved;
}
