import { Option } from 'commander';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { PlugNode } from './plug-nodes.js';

// These shapes are promised in docs/command-line.md. Each field is named here, so that none leaks from the catalog.

export interface JsonFlag {
  readonly json?: true;
}

export function jsonOption(): Option {
  return new Option('--json', 'print the report as JSON');
}

export function diagnosticJson({ code, severity, message, file, id }: Diagnostic): object {
  return { code, severity, message, file: file ?? null, id: id ?? null };
}

export function nodeJson({ entry, contracts, cause, choices, needs, neededBy }: PlugNode): object {
  return {
    id: entry.id,
    kind: entry.kind,
    displayName: entry.displayName,
    description: entry.description ?? null,
    version: entry.version ?? null,
    file: entry.file ?? null,
    lifetime: entry.lifetime,
    method: entry.method ?? null,
    fallback: entry.fallback ?? false,
    choices: choices.map(({ name, winner, reason, losers }) => ({ name, winner, reason, losers })),
    contracts: contracts.map(({ name, version }) => ({ name, version: version ?? null })),
    leftOut: cause ? diagnosticJson(cause) : null,
    needs: needs.map(({ kind, name, later, hosted, targets }) => ({
      kind,
      name,
      later,
      hosted,
      ids: idsOf(targets),
    })),
    neededBy: idsOf(neededBy),
  };
}

function idsOf(nodes: readonly PlugNode[]): string[] {
  return [...new Set(nodes.map(({ entry }) => entry.id))];
}
