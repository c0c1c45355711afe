import { invalidOption, type DomainConfig } from '../options.js';
import { runtime } from '../runtime.js';
import { domainEntry } from './transport.js';

/** The arguments with which the host's own executable runs a domain. Throws on a limit that it cannot enforce. */
export function commandLine(
  flags: readonly string[],
  { memoryMb }: Pick<DomainConfig, 'memoryMb'>,
): string[] {
  return [...runtimeFlags(memoryMb), ...flags, domainEntry()];
}

function runtimeFlags(memoryMb: number | undefined): string[] {
  const heap = memoryMb ? [`--max-old-space-size=${memoryMb}`, '--expose-gc'] : [];
  if (runtime === 'Node')
    return [...heap, '--disable-warning=ExperimentalWarning', '--disable-warning=SecurityWarning'];
  if (runtime === 'Deno')
    return ['run', '--no-prompt', '--no-lock', ...(memoryMb ? [`--v8-flags=${heap.join(',')}`] : [])];
  if (memoryMb) invalidOption('"memoryMb" cannot be enforced by Bun. Leave it out, or run the host on Node.');
  // Bun would read the host's .env file into the domain, and fetch each package that it misses.
  return ['--no-env-file', '--no-install'];
}

/** What the executable itself needs in a child's environment. */
export function runtimeEnvironment(): NodeJS.ProcessEnv {
  if (runtime === 'Bun') return { DO_NOT_TRACK: '1' };
  if (runtime === 'Deno') {
    const { DENO_DIR } = process.env;
    return { DENO_NO_UPDATE_CHECK: '1', ...(DENO_DIR && { DENO_DIR }) };
  }
  return process.versions['electron'] ? { ELECTRON_RUN_AS_NODE: '1' } : {};
}
