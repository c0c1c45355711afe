// The process of one run. Its arguments: the benchmark's URL, the contender's name and the project's root.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import type { Benchmark } from './benchmark.js';

const [url, name, root] = process.argv.slice(2) as [string, string, string];
const benchmark: Benchmark = (await import(url)).default;
const { result, figures } = await benchmark.contenders[name]!(root);

// A descriptor of its own leaves a contender free to print.
writeSync(3, JSON.stringify({ result, figures: { ...figures, 'peak MB': peakKilobytes() / 1024 } }));

/** On Linux, `maxRSS` starts at the size of the parent process. */
function peakKilobytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}
