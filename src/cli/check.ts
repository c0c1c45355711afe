import type { Command } from 'commander';
import { hostOptions, pathsArgument } from './host-options.js';
import { inspect, assertPathsMatched } from './inspection.js';
import { diagnosticJson, jsonOption, type JsonFlag } from './json.js';
import { countByKind } from './list.js';
import { ProblemsReported, settleImports } from './run.js';
import { counted, type Terminal } from './terminal.js';
import { notDescribed, notExported } from './warnings.js';

const afterHelp = `
It imports the plugs and never runs the host. Declare what the host provides
under "provide" in plugwell.config.ts, or it counts as missing.

Exit codes:
  0  there is no error, though there may be warnings
  1  there is an error
  2  an argument or option is wrong, or the paths lead to no file`;

export function addCheck(program: Command, terminal: Terminal): void {
  program
    .command('check')
    .description('check the whole graph without constructing anything')
    .addArgument(pathsArgument())
    .addOption(jsonOption())
    .addHelpText('after', afterHelp)
    .action((paths: string[], flags: JsonFlag) => check(paths, flags, terminal));
}

async function check(paths: readonly string[], { json }: JsonFlag, terminal: Terminal): Promise<void> {
  const inspection = await inspect(await hostOptions(paths), terminal);
  assertPathsMatched(inspection);
  await settleImports();
  terminal.progress('Reading the sources…');
  // A class that is not exported is often why a dependency is missing.
  const diagnostics = [...notExported(inspection), ...inspection.diagnostics, ...notDescribed(inspection)];
  const count = (severity: string): number => diagnostics.filter((each) => each.severity === severity).length;
  const [errors, warnings] = [count('error'), count('warning')];

  if (json) terminal.printJson({ errors, warnings, diagnostics: diagnostics.map(diagnosticJson) });
  else {
    for (const each of diagnostics) terminal.printDiagnostic(each);
    terminal.print(
      `Checked ${countByKind(inspection.nodes)}: ${counted(errors, 'error')}, ${counted(warnings, 'warning')}.`,
    );
  }
  if (errors > 0) throw new ProblemsReported();
}
