import { locator, type Locate } from './compile/positions.js';

/** By file: the positions of its latest compilation, parsed on first use. */
const maps = new Map<string, string | Locate>();
let isInstalled = false;

/**
 * Makes stack traces point at the source of a compiled file. Node's own source maps do not reach functions
 * made by `vm.compileFunction`, so the text of a trace is rewritten; other files' frames stay as they are.
 */
export function mapStackTraces(file: string, positions: string): void {
  maps.set(file, positions);
  if (isInstalled) return;
  isInstalled = true;
  const earlier = Error.prepareStackTrace;
  Error.prepareStackTrace = (error, sites): unknown => {
    const stack: unknown = earlier
      ? earlier(error, sites)
      : [Error.prototype.toString.call(error), ...sites].join('\n    at ');
    if (typeof stack !== 'string') return stack;
    const moves = new Map<string, string>();
    for (const site of sites) {
      const [name, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()];
      const position = name && line && column && sourcePosition(name, line, column);
      if (position) moves.set(`${name}:${line}:${column}`, `${name}:${position}`);
    }
    if (moves.size === 0) return stack;
    return stack.replace(/^ +at .*$/gm, (frame) => {
      const place = [...moves.keys()].find((each) => frame.endsWith(each) || frame.endsWith(`${each})`));
      return place ? frame.replace(place, () => moves.get(place)!) : frame;
    });
  };
}

export function dropSourceMap(file: string): void {
  maps.delete(file);
}

/** Returns a function that gives these files the maps that they have now. */
export function keepSourceMaps(files: Iterable<string>): () => void {
  const kept = [...files].map((file) => [file, maps.get(file)] as const);
  return () => {
    for (const [file, map] of kept) if (map) maps.set(file, map);
  };
}

/** `line:column` in the source, for a place in the compiled code. All count from 1. */
export function sourcePosition(file: string, line: number, column: number): string | undefined {
  let locate = maps.get(file);
  if (typeof locate === 'string') maps.set(file, (locate = locator(JSON.parse(locate))));
  return locate?.(line, column);
}
