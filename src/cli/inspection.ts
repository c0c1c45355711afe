import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { rootCausesFirst } from '../catalog/diagnostic.js';
import type { Channel } from '../catalog/trace.js';
import { preparePlan, type PreparedPlan } from '../host/discover.js';
import { nodePlatform } from '../host/node-platform.js';
import type { DiscoverOptions } from '../host/options.js';
import type { Platform } from '../host/platform.js';
import { showImportProgress } from './import-progress.js';
import { nodesOf, type PlugNode } from './plug-nodes.js';
import type { Terminal } from './terminal.js';

/** What a host with these options would know before its first constructor runs. */
export interface Inspection extends PreparedPlan {
  readonly nodes: readonly PlugNode[];
  /** Root causes first. */
  readonly diagnostics: readonly Diagnostic[];
  /** The lines that `DEBUG=plugwell` prints. */
  readonly debugLines: readonly string[];
}

/** Imports every file, even of a lazy host, and constructs nothing. */
export async function inspect(
  options: DiscoverOptions,
  terminal: Terminal,
  importChannel: Channel = nodePlatform.channels.import,
): Promise<Inspection> {
  const debugLines: string[] = [];
  const debug = nodePlatform.debugger();
  const platform: Platform = {
    ...nodePlatform,
    channels: { ...nodePlatform.channels, import: importChannel },
    debugger: () => (line) => {
      debugLines.push(line);
      debug?.(line);
    },
  };
  const reported: Diagnostic[] = [];

  showImportProgress(terminal);
  const prepared = await preparePlan(platform, {
    ...options,
    lazy: false,
    onDiagnostic: (each) => reported.push(each),
  });
  const nodes = nodesOf(prepared);
  const causes = new Map(nodes.map((each) => [prepared.plan.rejections.get(each.entry), each.cause]));
  const planned = prepared.plan.diagnostics.map((each) => causes.get(each) ?? each);
  return { ...prepared, nodes, debugLines, diagnostics: rootCausesFirst([...reported, ...planned]) };
}

/** The help's exit codes for a subcommand that only reports on an inspection. */
export const reportExitCodes = (done: string): string => `
Exit codes:
  0  ${done}, even if a plug was left out
  1  the config file could not be read
  2  an argument or option is wrong, or the paths lead to no file`;

/** Without this, a mistyped path would look like a host with no problems. */
export function assertPathsMatched({ loaded, nodes, diagnostics }: Inspection): void {
  const isEmpty = loaded.imports.size === 0 && nodes.every(({ entry }) => entry.kind === 'provided');
  if (isEmpty && diagnostics.length > 0 && diagnostics.every((each) => each.code === 'NO_MATCH'))
    throw new PlugError('INVALID_OPTION', diagnostics.map((each) => each.message).join('\n'));
}
