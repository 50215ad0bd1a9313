// Saves a file from the server. A plain link cannot do that, since it would not carry the token.
import { errorIn, unreachable } from './api-error';
import { apiHeaders } from './headers';

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/** `name` is the one that the server gives the file. */
export async function fetchFile(path: string): Promise<{ name: string; content: Blob }> {
  const response = await fetch(path, { headers: apiHeaders() }).catch(() => Promise.reject(unreachable()));
  if (!response.ok) throw errorIn(await response.json().catch(() => undefined)) ?? unreachable();
  const [, name = 'download'] =
    /filename="(.+)"/.exec(response.headers.get('content-disposition') ?? '') ?? [];
  return { name, content: await response.blob().catch(() => Promise.reject(unreachable())) };
}

export async function download(path: string, name?: string): Promise<void> {
  const file = await fetchFile(path);
  saveFile(name ?? file.name, file.content);
}
