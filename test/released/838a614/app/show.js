import { Exporter } from './contracts.js';

export const quiet = { onDiagnostic() {}, timeout: 60_000 };

export function list(container) {
  for (const { id, displayName, description, version, file, state, metadata } of container.plugs(Exporter))
    console.log(JSON.stringify([id, displayName, description, version, file, state, metadata]));
  for (const { severity, code, id, file } of container.diagnostics) console.log(severity, code, id, file);
}

export async function render(container) {
  for (const each of await container.resolveAllAsync(Exporter)) console.log(await each.render(['tea', '3']));
}
