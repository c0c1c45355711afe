/** Calls the sample's own server, with a file or JSON. Rejects with a message that is fit to show. */
export async function ask<Answer>(method: string, path: string, body?: Blob | object): Promise<Answer> {
  const isFile = body instanceof Blob;
  const response = await fetch(`/api/${path}`, {
    method,
    headers: { 'Content-Type': isFile ? 'application/octet-stream' : 'application/json' },
    body: isFile ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error('The server does not answer. Start it again, then try once more.');
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
