import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { Option, type Command } from 'commander';
import { PlugError } from '../../../decorators/plug-error.js';
import { messageOf } from '../../catalog/foreign.js';
import { realPathOf, statOf } from '../../files/paths.js';
import { replaceFile } from '../../files/replace-file.js';
import { hostOptions, pathsArgument } from '../host-options.js';
import { inspect, assertPathsMatched, reportExitCodes } from '../inspection.js';
import { diagnosticJson, jsonOption, nodeJson, type JsonFlag } from '../json.js';
import { countByKind } from '../list.js';
import type { Terminal } from '../terminal.js';
import { toDot } from './dot.js';
import { draw } from './draw.js';
import { toHtml } from './html.js';
import { ImportTimer } from './import-timer.js';
import { isTooBigForMermaid, toMermaid } from './mermaid.js';

const writers = { mermaid: toMermaid, dot: toDot, html: toHtml };
type Format = keyof typeof writers;

const formatsByExtension: Readonly<Record<string, Format>> = {
  '.mmd': 'mermaid',
  '.dot': 'dot',
  '.gv': 'dot',
  '.html': 'html',
};

interface Flags extends JsonFlag {
  readonly format?: Format;
  readonly out?: string;
}

const afterHelp = `
The format is that of --out (.mmd, .dot, .gv or .html), and else Mermaid.
${reportExitCodes('the graph is written')}`;

export function addGraph(program: Command, terminal: Terminal): void {
  program
    .command('graph')
    .description('draw the plugs and what they need, as Mermaid, DOT or one HTML page')
    .addArgument(pathsArgument())
    .addOption(new Option('--format <format>', 'what to write').choices(Object.keys(writers)))
    .option('--out <file>', 'write or replace this file, and print no graph')
    .addOption(jsonOption().conflicts(['format', 'out']))
    .addHelpText('after', afterHelp)
    .action((paths: string[], flags: Flags) => graph(paths, flags, terminal));
}

async function graph(paths: readonly string[], flags: Flags, terminal: Terminal): Promise<void> {
  const format = flags.format ?? formatOf(flags.out);
  // An import may change the working directory.
  const out = flags.out === undefined ? undefined : path.resolve(flags.out);
  const options = await hostOptions(paths);
  const timer = new ImportTimer(options.timeout);
  const inspection = await inspect(options, terminal, timer);
  assertPathsMatched(inspection);

  if (flags.json) {
    return terminal.printJson({
      plugs: inspection.nodes.map(nodeJson),
      imports: [...timer.milliseconds].map(([file, milliseconds]) => ({ file, milliseconds })),
      diagnostics: inspection.diagnostics.map(diagnosticJson),
    });
  }
  for (const each of inspection.diagnostics) if (each.severity === 'warning') terminal.report(each);
  const drawing = draw(path.basename(options.root), inspection, timer.milliseconds);
  const text = writers[format](drawing);
  if (format === 'mermaid' && isTooBigForMermaid(drawing, text))
    terminal.warn('Mermaid refuses a graph this big unless its limits are raised. Try --out plugs.html.');
  if (out === undefined) return terminal.write(text);
  save(out, text);
  terminal.print(`Wrote ${flags.out}, with ${countByKind(inspection.nodes)}.`);
}

function formatOf(out: string | undefined): Format {
  const format = out === undefined ? 'mermaid' : formatsByExtension[path.extname(out).toLowerCase()];
  if (format) return format;
  const cure = `End it in one of ${Object.keys(formatsByExtension).join(', ')}, or pass --format.`;
  throw new PlugError('INVALID_OPTION', `The name "${out}" does not tell the format. ${cure}`);
}

function save(file: string, text: string): void {
  try {
    // A device or a pipe cannot be replaced.
    if (statOf(file)?.isFile() === false) writeFileSync(file, text);
    else replaceFile(realPathOf(file), text);
  } catch (cause) {
    const problem = `${file} could not be written: ${messageOf(cause)}`;
    throw new PlugError('INVALID_OPTION', `${problem} Name another file with --out.`, { cause });
  }
}
