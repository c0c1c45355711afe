/** Bun and Deno have most of Node's API, and neither its flags nor its async hooks. */
export const runtime: 'Node' | 'Bun' | 'Deno' = process.versions['bun']
  ? 'Bun'
  : process.versions['deno']
    ? 'Deno'
    : 'Node';
