import type { Diagnostic } from '../../../decorators/plug-error.js';
import { printable } from '../../catalog/diagnostic.js';
import type { Inspection } from '../inspection.js';
import { isMissing, isRequired, formatNeed, tagsOf, withVersion, type PlugNode } from '../plug-nodes.js';
import type { Arrow, Box, Drawing } from './page/drawing.js';

export function draw(
  title: string,
  { nodes, diagnostics }: Inspection,
  milliseconds: ReadonlyMap<string, number>,
): Drawing {
  const timeOf = (file: string | undefined): number | undefined =>
    file === undefined ? undefined : milliseconds.get(file);
  const causes = new Set(nodes.map((each) => each.cause));
  const failures = diagnostics.filter((each) => each.severity === 'error' && !causes.has(each));
  const missing = [
    ...new Set(nodes.flatMap((node) => node.needs.filter(isMissing).map((edge) => edge.name))),
  ];
  const indexes = new Map(nodes.map((node, at) => [node, at]));

  const boxes = [
    ...nodes.map((node) => boxOf(node, timeOf(node.entry.file))),
    ...missing.map((name): Box => ({ kind: 'missing', name: printable(name), contracts: [] })),
    ...failures.map((each): Box => {
      const name = printable(each.file ?? each.code);
      return { kind: 'file', name, contracts: [], milliseconds: timeOf(each.file), cause: causeOf(each) };
    }),
  ];
  const arrows = nodes.flatMap((node, from) =>
    node.needs.flatMap((edge): Arrow[] => {
      const ends = isMissing(edge)
        ? [nodes.length + missing.indexOf(edge.name)]
        : edge.targets.map((each) => indexes.get(each)!);
      return ends.map((to) => ({
        from,
        to,
        need: printable(formatNeed(edge)),
        isRequired: isRequired(edge.kind),
      }));
    }),
  );
  return { title: printable(title), boxes, arrows };
}

/** The lines of a box in Mermaid and DOT. */
export function linesOf({ kind, name, version, contracts, tags = [], cause, milliseconds }: Box): string[] {
  return [
    withVersion(name, version),
    ...contracts.filter((each) => each !== name),
    ...tags,
    ...(kind === 'missing' ? ['missing'] : []),
    ...(cause ? [`left out: ${cause.code}`] : []),
    ...(milliseconds === undefined ? [] : [`${milliseconds} ms`]),
  ];
}

export function styleClassOf({ kind, cause }: Box): 'fault' | 'aside' | undefined {
  return kind === 'missing' || cause?.isError ? 'fault' : cause && 'aside';
}

function boxOf({ entry, contracts, cause, depth }: PlugNode, milliseconds: number | undefined): Box {
  return {
    kind: entry.kind,
    name: printable(entry.displayName),
    id: printable(entry.id),
    description: entry.description && printable(entry.description),
    version: entry.version && printable(entry.version),
    file: entry.file && printable(entry.file),
    lifetime: entry.lifetime,
    contracts: contracts.map(({ name, version }) => printable(withVersion(name, version))),
    tags: tagsOf(entry),
    depth,
    milliseconds,
    cause: cause && causeOf(cause),
  };
}

function causeOf({ code, message, severity }: Diagnostic): Box['cause'] {
  return { code, message: message.split('\n').map(printable).join('\n'), isError: severity === 'error' };
}
