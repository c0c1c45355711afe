import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';

// Links and node_modules do not survive every checkout, so the directory is kept as JSON.
const { files, links } = JSON.parse(readFileSync('stored/installed.json', 'utf8'));
const place = (file) => (mkdirSync(path.dirname(file), { recursive: true }), file);
for (const [file, text] of Object.entries(files)) writeFileSync(place(file), text);
for (const [file, target] of Object.entries(links)) symlinkSync(target, place(file), 'junction');
