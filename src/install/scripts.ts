/** Makes every script that npm starts, which it marks by this variable, a process that ends at once. */
const guard = `
  import processes from 'node:child_process';
  const { spawn } = processes;
  delete process.env.npm_lifecycle_script;
  processes.spawn = (command, args, options) =>
    options?.env?.npm_lifecycle_script === undefined
      ? spawn(command, args, options)
      : spawn(process.execPath, ['--version']);`;

/**
 * The flags and environment with which npm runs all scripts or none. Before version 11, it runs the `prepare`
 * of a folder or repository whatever its settings say. So it is started with a guard, which NODE_OPTIONS also
 * hands to the npm that it starts for a repository.
 */
export function scriptSettings(allowed: boolean): { flags: string[]; env: NodeJS.ProcessEnv } {
  if (allowed) return { flags: ['--ignore-scripts=false'], env: process.env };
  const preload = `--import=data:text/javascript,${encodeURIComponent(guard)}`;
  const NODE_OPTIONS = `${process.env['NODE_OPTIONS'] ?? ''} ${preload}`.trim();
  return {
    flags: ['--ignore-scripts', `--node-options=${NODE_OPTIONS}`],
    env: { ...process.env, NODE_OPTIONS },
  };
}
