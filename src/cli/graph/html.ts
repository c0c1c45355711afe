import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Drawing } from './page/drawing.js';

/** One page that fetches nothing. A plug's text reaches it only as JSON, which its script puts in text nodes. */
export function toHtml(drawing: Drawing): string {
  const [script, style] = [built('graph-page.js'), built('graph-page.css')];
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Plugs</title>
<style>${style}</style>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="drawing">${JSON.stringify(drawing).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</html>
`;
}

/** The build bundles page/ into these files, beside the command's own. */
function built(name: string): string {
  return readFileSync(new URL(name, import.meta.url), 'utf8');
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
