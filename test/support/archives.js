import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { Header, Pax } from 'tar';

/** A tar of `entries`, each `{ path, body?, ...header fields }`, written as given however wrong it is. */
export function tarOf(entries) {
  const blocks = entries.flatMap(({ body = '', ...fields }) => {
    const bytes = Buffer.from(body);
    const header = new Header({ type: 'File', mode: 0o644, mtime: new Date(1e12), size: bytes.length, ...fields });
    const long = header.encode() ? [new Pax({ path: fields.path, linkpath: fields.linkpath }).encode()] : [];
    return [...long, header.block, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** A source archive: `files` under one top folder. */
export function tarballOf(files) {
  return gzipSync(tarOf(Object.entries(files).map(([path, body]) => ({ path: `top/${path}`, body }))));
}

export function hashOf(bytes) {
  return `sha256:${createHash('sha256').update(bytes).digest('hex')}`;
}
