import { SourceMap } from 'node:module';
import { columnBefore } from '../module-record.js';

/** What each step did to the places in a file, from the last step to the first. */
export interface Positions {
  /** Making a function body moves columns. */
  readonly body: readonly number[];
  /** swc's source map, if it ran. */
  readonly map?: string;
  /** Lowering decorators moves columns. */
  readonly lowering: readonly number[];
}

/** `line:column` in the source, for a place in the compiled code. All count from 1. */
export type Locate = (line: number, column: number) => string | undefined;

export function locator({ body, map, lowering }: Positions): Locate {
  const sourceMap = map && new SourceMap(JSON.parse(map));
  return (line, compiledColumn) => {
    const column = columnBefore(body, line, compiledColumn);
    if (!sourceMap) return `${line}:${columnBefore(lowering, line, column)}`;
    const entry = sourceMap.findEntry(line - 1, column - 1);
    if (!('originalLine' in entry)) return undefined;
    const sourceLine = entry.originalLine + 1;
    return `${sourceLine}:${columnBefore(lowering, sourceLine, entry.originalColumn + 1)}`;
  };
}
