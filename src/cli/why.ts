import path from 'node:path';
import type { Command } from 'commander';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { quote, shorten } from '../catalog/diagnostic.js';
import { fromRoot, isFile, isWithin, realPathOf, statOf } from '../files/paths.js';
import { withoutExtension } from '../catalog/module.js';
import { notExported } from './warnings.js';
import { describeChoice } from './choices.js';
import { hostOptions, pathsArgument } from './host-options.js';
import { inspect, type Inspection } from './inspection.js';
import { diagnosticJson, jsonOption, nodeJson, type JsonFlag } from './json.js';
import { printField, printNode } from './list.js';
import { isMissing, formatNeed, type PlugNode, type NeedEdge } from './plug-nodes.js';
import { ProblemsReported } from './run.js';
import type { Terminal } from './terminal.js';

interface Explanation {
  readonly searched: readonly string[];
  /** The scan's debug lines about the file and the folders above it. */
  readonly notes: readonly string[];
  readonly nodes: readonly PlugNode[];
  /** The relevant diagnostics, except those that say why a listed plug was left out. */
  readonly diagnostics: readonly Diagnostic[];
}

const afterHelp = `
Exit codes:
  0  the plug, or every plug of the file, was taken
  1  it was left out or not found
  2  an argument or option is wrong`;

const searching = 'searching ';
const extensions = ['ts', 'mts', 'cts', 'tsx', 'js', 'mjs', 'cjs', 'jsx'];

export function addWhy(program: Command, terminal: Terminal): void {
  program
    .command('why')
    .description('tell why a plug or a file was taken or left out, what it needs and who needs it')
    .argument('<id-or-file>', "a plug's id, or the path of a file")
    .addArgument(pathsArgument())
    .addOption(jsonOption())
    .addHelpText('after', afterHelp)
    .action((subject: string, paths: string[], flags: JsonFlag) => why(subject, paths, flags, terminal));
}

async function why(
  subject: string,
  paths: readonly string[],
  { json }: JsonFlag,
  terminal: Terminal,
): Promise<void> {
  // An import may change the working directory.
  const cwd = process.cwd();
  const options = await hostOptions(paths);
  const explanation = explain(subject, await inspect(options, terminal), options.root, cwd);
  const { searched, notes, nodes, diagnostics } = explanation;

  if (json)
    terminal.printJson({
      searched,
      notes,
      plugs: nodes.map(nodeJson),
      diagnostics: diagnostics.map(diagnosticJson),
    });
  else printExplanation(explanation, terminal);
  if (nodes.length === 0 || nodes.some((each) => each.cause)) throw new ProblemsReported();
}

function explain(subject: string, inspection: Inspection, root: string, cwd: string): Explanation {
  const realOf = (file: string): string => realPathOf(path.resolve(root, file));
  const withId = inspection.nodes.filter(({ entry }) => entry.id === subject);
  const named = withId.length > 0 ? undefined : fileNamedBy(subject, inspection, root, cwd);
  const isUnknownId = withId.length === 0 && subject.includes('#') && !statOf(path.resolve(cwd, subject));
  const files = named
    ? [named]
    : withId.flatMap(({ entry }) => entry.file ?? []).map((each) => path.resolve(root, each));

  const isTheFile = (file?: string): boolean =>
    file !== undefined && files.some((each) => realPathOf(each) === realOf(file));
  const containsTheFile = (location: string): boolean =>
    files.some(
      (each) => isWithin(path.resolve(root, location), each) || isWithin(realOf(location), realPathOf(each)),
    );
  const inFile = inspection.nodes.filter(({ entry }) => isTheFile(entry.file));
  const nodes = named && !isUnknownId ? inFile : withId;

  const notes = inspection.debugLines.filter((line) =>
    [...line.matchAll(/: /g)].some(({ index }) => containsTheFile(line.slice(0, index))),
  );
  if (named && inFile.length === 0 && notes.length === 0)
    notes.push(`${fromRoot(root, named)}: no search took this file.`);
  if (withId.length === 0 && (!named || isUnknownId))
    notes.push(...unknownSubjectNotes(subject, named ? inFile : similarTo(subject, inspection)));

  const causes = new Set(inspection.nodes.map((each) => each.cause));
  const isRelevant = ({ file, id, code }: Diagnostic): boolean =>
    id === subject ||
    (file === undefined
      ? files.length === 0 && nodes.length === 0 && code === 'NO_MATCH'
      : containsTheFile(file));
  return {
    searched: inspection.debugLines
      .filter((line) => line.startsWith(searching))
      .map((line) => line.slice(searching.length)),
    notes,
    nodes,
    diagnostics: [
      ...notExported(inspection, isTheFile),
      ...inspection.diagnostics.filter((each) => !causes.has(each) && isRelevant(each)),
    ],
  };
}

/** The file that the subject names, either as a path or as the first half of a default id. */
function fileNamedBy(subject: string, { loaded }: Inspection, root: string, cwd: string): string | undefined {
  const stem = subject.replace(/#[^#/]*$/, '');
  const imported = [...loaded.imports].flatMap(([label, outcome]) =>
    ('name' in outcome ? outcome.name : withoutExtension(label)) === stem ? label : [],
  );
  const fromRootToo = [subject, ...imported, ...extensions.map((each) => `${stem}.${each}`)];
  return [path.resolve(cwd, subject), ...fromRootToo.map((each) => path.resolve(root, each))].find(isFile);
}

function similarTo(subject: string, { nodes }: Inspection): PlugNode[] {
  const wanted = subject.toLowerCase();
  return nodes.filter(({ entry }) =>
    [entry.id, entry.displayName].some((each) => each.toLowerCase().includes(wanted)),
  );
}

function unknownSubjectNotes(subject: string, similar: readonly PlugNode[]): string[] {
  const ids = shorten(similar.map(({ entry }) => quote(entry.id)));
  return [
    `${quote(subject)} is neither the id of a plug nor a file.`,
    ids.length > 0 ? `Did you mean ${ids.join(' or ')}?` : '"plugwell list" shows the ids.',
  ];
}

function printExplanation({ searched, notes, nodes, diagnostics }: Explanation, terminal: Terminal): void {
  for (const location of searched) terminal.print(`Searched ${location}`);
  for (const note of notes) terminal.print(note);
  for (const each of diagnostics) terminal.printDiagnostic(each);
  for (const node of nodes) {
    terminal.print('');
    printNode(node, terminal);
    printField('needs', orNothing(node.needs.flatMap(describeDependency)), terminal);
    printField('choice', node.choices.map(describeChoice), terminal);
    printField('needed by', orNothing(node.neededBy.map(labelOf)), terminal);
    if (node.cause) terminal.printDiagnostic(node.cause);
  }
}

function describeDependency(edge: NeedEdge): string[] {
  const providers = [...edge.targets.map(labelOf), ...(edge.hosted ? ["the host's own container"] : [])];
  const none = isMissing(edge) ? 'missing' : 'none';
  return (providers.length > 0 ? providers : [none]).map((each) => `${formatNeed(edge)}: ${each}`);
}

function labelOf({ entry, cause }: PlugNode): string {
  return cause ? `${entry.id} (left out)` : entry.id;
}

function orNothing(lines: readonly string[]): readonly string[] {
  return lines.length > 0 ? lines : ['nothing'];
}
