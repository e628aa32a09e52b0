import { createHash } from 'node:crypto';
import { cpSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorMessage, isDiskFull } from '../base/errors.ts';
import { decompress } from '../fetch/decompress.ts';
import { Slice } from '../fetch/slice.ts';
import { type FileSink, TreeWriter } from '../fetch/tree-writer.ts';
import { unpackTar } from '../fetch/unpack-tar.ts';
import { hashListing, listingLine } from '../store/tree.ts';
import { leavesTree } from './pack.ts';
import { badPrebuilt, type PrebuiltRecord } from './record.ts';

/** Room for the record, beside the files. */
const SLACK = 4 * 2 ** 20;

export interface ExtractOptions {
  readonly signal?: AbortSignal;
  /** Write copies in place of links. Default: on Windows, where a link needs a privilege. */
  readonly copyLinks?: boolean;
}

/**
 * Unpacks a prebuilt's tree and checks it against its record. The hash is taken from the archive and not from the
 * disk, so it also holds on a host that has no executable bit or does not tell letter case.
 */
export async function extractPrebuilt(
  file: string,
  record: PrebuiltRecord,
  folder: string,
  options: ExtractOptions = {},
) {
  const { signal, copyLinks = process.platform === 'win32' } = options;
  const writer = new ListingWriter(folder, { strip: 1, dates: false, limits: { bytes: record.bytes + SLACK } });
  try {
    await unpackTar(await decompress(new Slice(file)), writer, signal);
  } catch (error) {
    throw signal?.aborted || isDiskFull(error) ? error : badPrebuilt(`it is damaged: ${errorMessage(error)}`);
  }
  if (hashListing(writer.listing) !== record.tree) throw badPrebuilt('its files do not have the hash that it states');
  if (copyLinks) copyInPlaceOfLinks(folder, writer.links);
  else writer.makeLinks();
}

/** Lists what it writes. Links wait until the listing has been checked. */
class ListingWriter extends TreeWriter {
  readonly listing: string[] = [];
  readonly links = new Map<string, string>();
  private entry: string | undefined;

  override admit(name: string, size: number): string | undefined {
    this.entry = super.admit(name, size);
    return this.entry;
  }

  override folder(path: string): string {
    if (path === this.entry) this.listing.push(listingLine(path, 'folder'));
    return super.folder(path);
  }

  override file(path: string, mode: number): FileSink {
    const [sink, hash] = [super.file(path, mode), createHash('sha256')];
    return {
      write(chunk) {
        hash.update(chunk);
        sink.write(chunk);
      },
      close: () => {
        sink.close();
        this.listing.push(listingLine(path, mode & 0o100 ? 'program' : 'file', hash.digest('hex')));
      },
    };
  }

  override hardLink(): void {
    throw badPrebuilt('it holds a hard link');
  }

  override symlink(path: string, target: string): void {
    if (leavesTree(path, target)) throw badPrebuilt(`the link ${JSON.stringify(path)} leads out of it`);
    this.listing.push(listingLine(path, 'link', target));
    this.links.set(path, target);
  }

  makeLinks(): void {
    this.entry = undefined;
    for (const [path, target] of this.links) super.symlink(path, target);
  }
}

/** In rounds, since a link may name a link. One that leads nowhere is left out. */
function copyInPlaceOfLinks(folder: string, links: ReadonlyMap<string, string>): void {
  const left = new Map([...links].map(([path, target]) => [join(folder, path), join(folder, dirname(path), target)]));
  for (let before = Infinity; left.size < before; ) {
    before = left.size;
    for (const [path, target] of left) {
      if (!existsSync(target)) continue;
      cpSync(target, path, { recursive: true });
      left.delete(path);
    }
  }
}
