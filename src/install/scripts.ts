import path from 'node:path';
import { isRecord } from '../../decorators/rules.js';
import { isPackage, readPackageJson } from '../files/package-json.js';
import { projectsOf } from './find-npm.js';

/** `npm start` exports the setting under this name, and an `npm install` then refuses it. */
const isPolicyVariable = (name: string): boolean => /^npm_config_allow[_-]scripts$/i.test(name);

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
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isPolicyVariable(name)));
  if (allowed) return { flags: ['--ignore-scripts=false'], env };
  const preload = `--import=data:text/javascript,${encodeURIComponent(scriptBlocker)}`;
  const NODE_OPTIONS = `${process.env['NODE_OPTIONS'] ?? ''} ${preload}`.trim();
  return {
    flags: ['--ignore-scripts', `--node-options=${NODE_OPTIONS}`],
    env: { ...env, NODE_OPTIONS },
  };
}

/** The `allowScripts` that would hold for an install in the host's own project. npm reads it only in the folder that it installs to. */
export function scriptPolicy(root: string): Record<string, unknown> | undefined {
  for (const folder of projectsOf(root).filter(isPackage).toReversed()) {
    const { allowScripts } = readPackageJson(folder) as Record<string, unknown>;
    const rules = isRecord(allowScripts) ? Object.entries(allowScripts) : [];
    const absolute = (spec: string): string =>
      spec.replace(/^(?:file:|(?=\.))(.*)/, (_, file: string) => `file:${path.resolve(folder, file)}`);
    if (rules.length > 0)
      return Object.fromEntries(rules.map(([spec, isAllowed]) => [absolute(spec), isAllowed]));
  }
  const names = Object.entries(process.env).flatMap(
    ([name, list = '']) => (isPolicyVariable(name) && list.match(/[^\s,]+/g)) || [],
  );
  return names.length > 0 ? Object.fromEntries(names.map((name) => [name, true])) : undefined;
}
