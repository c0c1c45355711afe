import type { Command } from 'commander';
import { hostOptions, pathsArgument } from './host-options.js';
import { inspect, assertPathsMatched, reportExitCodes } from './inspection.js';
import { diagnosticJson, jsonOption, nodeJson, type JsonFlag } from './json.js';
import { tagsOf, withVersion, type PlugNode } from './plug-nodes.js';
import { counted, type Terminal } from './terminal.js';

export function addList(program: Command, terminal: Terminal): void {
  program
    .command('list')
    .description('show each plug and service with its description, contracts, version and file')
    .addArgument(pathsArgument())
    .addOption(jsonOption())
    .addHelpText('after', reportExitCodes('the list is printed'))
    .action((paths: string[], flags: JsonFlag) => list(paths, flags, terminal));
}

async function list(paths: readonly string[], { json }: JsonFlag, terminal: Terminal): Promise<void> {
  const inspection = await inspect(await hostOptions(paths), terminal);
  assertPathsMatched(inspection);
  const { diagnostics } = inspection;
  const found = inspection.nodes.filter(({ entry }) => entry.kind !== 'provided');
  if (json)
    return terminal.printJson({ plugs: found.map(nodeJson), diagnostics: diagnostics.map(diagnosticJson) });

  for (const node of found) {
    printNode(node, terminal);
    terminal.print('');
  }
  terminal.print(`Found ${countByKind(found)}.`);
  const problems = diagnostics.filter((each) => each.severity !== 'info');
  if (problems.length > 0) terminal.warn(`"plugwell check" explains ${counted(problems.length, 'fault')}.`);
}

export function printNode({ entry, contracts, cause }: PlugNode, terminal: Terminal): void {
  const tags = [
    ...(entry.kind === 'plug' ? [] : [entry.kind]),
    ...tagsOf(entry),
    ...(cause ? [`left out: ${cause.code}`] : []),
  ];
  const title = withVersion(entry.displayName, entry.version);
  terminal.printHeading(tags.length > 0 ? `${title} (${tags.join(', ')})` : title);
  if (entry.description) terminal.print(`  ${entry.description}`);
  printField('id', [entry.id], terminal);
  printField('file', entry.file === undefined ? [] : [entry.file], terminal);
  printField(
    'contracts',
    contracts.map(({ name, version }) => withVersion(name, version)),
    terminal,
  );
}

export function printField(label: string, values: readonly string[], terminal: Terminal): void {
  values.forEach((value, at) => terminal.print(`  ${(at === 0 ? label : '').padEnd(10)} ${value}`));
}

export function countByKind(nodes: readonly PlugNode[]): string {
  const count = (kind: string): string =>
    counted(nodes.filter(({ entry }) => entry.kind === kind).length, kind);
  return `${count('plug')} and ${count('service')}`;
}
