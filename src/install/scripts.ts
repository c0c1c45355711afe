/** Preloaded into npm, it replaces each lifecycle script with a process that does nothing. */
const scriptBlocker = `
  import processes from 'node:child_process';
  const { spawn } = processes;
  delete process.env.npm_lifecycle_script;
  processes.spawn = (command, args, options) =>
    options?.env?.npm_lifecycle_script === undefined
      ? spawn(command, args, options)
      : spawn(process.execPath, ['--version']);`;

/**
 * The flags and environment with which npm runs all scripts or none. Before version 11, npm runs the
 * `prepare` script of a folder or repository even with --ignore-scripts. Hence the blocker, which
 * NODE_OPTIONS also passes to the nested npm that installs a repository.
 */
export function scriptSettings(allowed: boolean): { flags: string[]; env: NodeJS.ProcessEnv } {
  if (allowed) return { flags: ['--ignore-scripts=false'], env: process.env };
  const preload = `--import=data:text/javascript,${encodeURIComponent(scriptBlocker)}`;
  const NODE_OPTIONS = `${process.env['NODE_OPTIONS'] ?? ''} ${preload}`.trim();
  return {
    flags: ['--ignore-scripts', `--node-options=${NODE_OPTIONS}`],
    env: { ...process.env, NODE_OPTIONS },
  };
}
