interface Frame<T> {
  readonly item: T;
  readonly next: readonly T[];
  readonly position: number;
  cursor: number;
  lowest: number;
}

/**
 * Tarjan's strongly connected components of what can be reached from `roots`, each after those that it
 * leads to. It keeps its own stack, so that a chain of any length is fine.
 */
export function componentsOf<T>(roots: Iterable<T>, nextOf: (item: T) => readonly T[]): T[][] {
  const components: T[][] = [];
  const open: T[] = [];
  /** The place of each item in `open`, or `closed` once its component is known. */
  const positions = new Map<T, number>();
  const closed = 2 ** 30;
  const frames: Frame<T>[] = [];

  const enter = (item: T): void => {
    positions.set(item, open.length);
    frames.push({ item, next: nextOf(item), position: open.length, cursor: 0, lowest: open.length });
    open.push(item);
  };

  for (const root of roots) {
    if (!positions.has(root)) enter(root);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      if (frame.cursor < frame.next.length) {
        const next = frame.next[frame.cursor++]!;
        const position = positions.get(next);
        if (position === undefined) enter(next);
        else frame.lowest = Math.min(frame.lowest, position);
        continue;
      }
      frames.pop();
      if (frame.lowest === frame.position) {
        const component = open.splice(frame.position);
        for (const item of component) positions.set(item, closed);
        components.push(component);
      } else {
        const parent = frames.at(-1)!;
        parent.lowest = Math.min(parent.lowest, frame.lowest);
      }
    }
  }
  return components;
}
