import { compareText, type Entry } from '../catalog/entry.js';
import { componentsOf } from './components.js';
import { isDeferred, isAccepted, targetsOf, type Vertex } from './graph.js';
import { isStep, neighboursOf, type Step, type StepOrList } from './plan.js';
import { append } from '../catalog/lists.js';

export function byPriority(a: Entry, b: Entry): number {
  return (a.order ?? 0) - (b.order ?? 0) || compareText(a.id, b.id);
}

/** Puts dependencies first. So does it with those behind a getter, wherever no cycle is in the way. */
export function startOrder(vertices: readonly Vertex[]): Vertex[] {
  return componentsOf(vertices.filter(isAccepted), (vertex) => targetsOf(vertex, () => true)).flatMap(
    (component) => {
      if (component.length === 1) return component;
      const members = new Set(component);
      const nextOf = (vertex: Vertex): Vertex[] =>
        targetsOf(vertex, (edge) => !isDeferred(edge)).filter((each) => members.has(each));
      return componentsOf(component, nextOf).flat();
    },
  );
}

/**
 * {@link startOrder} for the usual graph, which has no cycle of any kind, or else `undefined`. One plain
 * walk costs a fraction of the searches for components that it saves.
 */
export function orderWithoutCycles(vertices: readonly Vertex[]): Vertex[] | undefined {
  const [unseen, open, placed] = [0, 1, 2];
  const states = new Uint8Array(vertices.length);
  const ordered: Vertex[] = [];
  const stack = vertices.toReversed();
  for (let vertex = stack.at(-1); vertex; vertex = stack.at(-1)) {
    if (states[vertex.index] !== unseen || !isAccepted(vertex)) {
      if (states[vertex.index] === open) ordered.push(vertex);
      states[vertex.index] = placed;
      stack.pop();
      continue;
    }
    states[vertex.index] = open;
    for (let edge = vertex.edges.length - 1; edge >= 0; edge--) {
      const { targets } = vertex.edges[edge]!;
      for (let at = targets.length - 1; at >= 0; at--) {
        const target = targets[at]!;
        if (states[target.index] === open) return undefined;
        if (states[target.index] === unseen) stack.push(target);
      }
    }
  }
  return ordered;
}

/**
 * The order of a list such as `resolveAll`'s: dependencies and `before`/`after` first, then `order`, then
 * `id`. It is worked out for each list by itself, so that a step outside the list never moves a member
 * unless it stands between two of them.
 */
export function arrange(members: readonly Step[]): readonly Step[] {
  if (members.length < 2) return members;
  const sorted = members.toSorted((a, b) => byPriority(a.entry, b.entry));
  const lowestRank = members.reduce((lowest, step) => Math.min(lowest, step.rank), Infinity);
  // What starts before every member cannot stand between two of them.
  const lists = new Map<StepOrList, boolean>();
  const counts = (node: StepOrList): boolean => {
    if (isStep(node)) return node.rank >= lowestRank;
    if (!lists.has(node)) lists.set(node, node.some(counts));
    return lists.get(node)!;
  };
  const aheadOf = (node: StepOrList): StepOrList[] =>
    neighboursOf(node)
      .concat(isStep(node) ? node.follows : [])
      .filter(counts);
  if (sorted.every((step) => aheadOf(step).length === 0)) return sorted;

  const places = new Map<StepOrList, number>(sorted.map((step, place) => [step, place]));
  const waitsFor = new Map<StepOrList, number>(sorted.map((step) => [step, 0]));
  const waiters = new Map<StepOrList, StepOrList[]>();
  for (const step of waitsFor.keys()) {
    const ahead = new Set(aheadOf(step));
    waitsFor.set(step, ahead.size);
    for (const each of ahead) {
      append(waiters, each, step);
      if (!waitsFor.has(each)) waitsFor.set(each, 0);
    }
  }

  // A cursor runs down `sorted`. Members that it had to pass over wait in `released` once they are free.
  const arranged: Step[] = [];
  const released: number[] = [];
  let cursor = 0;
  const finish = (finished: StepOrList[]): void => {
    for (const step of finished) {
      for (const waiter of waiters.get(step) ?? []) {
        const left = waitsFor.get(waiter)! - 1;
        waitsFor.set(waiter, left);
        if (left > 0) continue;
        const place = places.get(waiter);
        if (place === undefined) finished.push(waiter);
        else if (place < cursor) insertDescending(released, place);
      }
    }
  };

  finish([...waitsFor.keys()].filter((step) => waitsFor.get(step) === 0 && !places.has(step)));
  while (arranged.length < sorted.length) {
    const step = sorted[released.pop() ?? cursor++]!;
    if (waitsFor.get(step)! > 0) continue;
    arranged.push(step);
    finish([step]);
  }
  return arranged;
}

function insertDescending(list: number[], value: number): void {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle]! > value) low = middle + 1;
    else high = middle;
  }
  list.splice(low, 0, value);
}
