import type { ResourceLimits } from 'node:worker_threads';

/**
 * For every worker that runs plug code. Node allows a worker whose heap is full 16 MB more in which to end,
 * and past that V8 aborts the whole process. One collection can move a third of the young generation into
 * the heap, so a larger one, such as Node 24's default, lets a leaking plug end the host.
 */
export const survivableHeap: ResourceLimits = { maxYoungGenerationSizeMb: 24 };
