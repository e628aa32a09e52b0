import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';

/** A file's hash in our form, by the algorithm that `like` uses. For `git:`, it is the commit whose archive the file is. */
export async function hashFile(file: string, like = 'sha256'): Promise<string> {
  if (like.startsWith('git:'))
    return `git:${(await (await import('./git-archive.ts')).commitOfArchive(file)) ?? 'none'}`;
  const algorithm = like.startsWith('sha512') ? 'sha512' : 'sha256';
  const hash = createHash(algorithm);
  for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 })) hash.update(chunk);
  return `${algorithm}:${hash.digest('hex')}`;
}
