// An install from an empty store with everything prebuilt, and a second project with the same lock.
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { startNginx } from '../support/cache-servers.js';
import { folderWith, SHARED_STORE } from '../support/folders.js';
import { succeed, tspkgOk } from '../support/run.js';
import { bareNode, medians, PLAIN_NODE, seconds } from './measure.js';

const TARGET = 'armv7l-linux-musleabi';
const LIBRARIES = ['ncurses', 'openssl', 'curl', 'sqlite', 'zlib'];
const ROUNDS = 5;

const PROGRAM = `#include <curl/curl.h>
#include <curses.h>
#include <openssl/crypto.h>
#include <sqlite3.h>
#include <zlib.h>
int main(void) { return !(curl_version() && curses_version() && OpenSSL_version(0) && sqlite3_libversion() && zlibVersion()); }
`;

export default async function (row) {
  const project = folderWith({ 'app.c': PROGRAM });
  await tspkgOk(['add', ...LIBRARIES, '--target', TARGET], { cwd: project });
  const nginx = await startNginx();
  try {
    await tspkgOk(['publish', '--only-used', '--to', `${nginx.url}/cache`], { cwd: project });
    symlinkSync(join(SHARED_STORE, 'v1/blobs'), join(nginx.root, 'mirror'));
    const servers = { TSPKG_CACHE: `${nginx.url}/cache`, TSPKG_MIRROR: `${nginx.url}/mirror`, TSPKG_ORIGINS: 'url' };
    const env = { ...PLAIN_NODE, ...servers, TSPKG_HOME: folderWith({}, 'store') };
    const install = (cwd) => tspkgOk(['install', '--frozen', '--no-build'], { cwd, env });
    const logged = nginx.log().length;
    await install(project);
    const archives = [
      ...nginx
        .log()
        .slice(logged)
        .matchAll(/"GET (\S+) \S+" 200 /g),
    ].map(([, path]) => ({ url: nginx.url + path, zip: isZip(join(nginx.root, path)) }));
    await checkItWorks(project, env);
    await fromEmpty(row, () => install(project), env.TSPKG_HOME, archives);
    await secondProject(row, project, install, env.TSPKG_HOME);
  } finally {
    await nginx.stop();
  }
}

/** Zig is a wheel, where the store got it through pip. */
function isZip(file) {
  return readFileSync(file).toString('latin1', 0, 2) === 'PK';
}

async function checkItWorks(cwd, env) {
  const flags = (await tspkgOk(['flags', '--cflags', '--libs'], { cwd, env })).trim();
  await tspkgOk(['run', '--', 'sh', '-c', `$CC app.c ${flags} -o app`], { cwd, env });
  await tspkgOk(['exec', './app'], { cwd, env });
}

async function fromEmpty(row, install, store, archives) {
  const unpacked = folderWith();
  const unpack = ({ url, zip }, n) =>
    zip ? `curl -sSfo ${n}.zip '${url}'; unzip -q ${n}.zip -d ${n}` : `mkdir ${n}; curl -sSf '${url}' | tar xz -C ${n}`;
  const script = ['set -eo pipefail', ...archives.map(unpack)].join('\n');
  const contenders = [
    { folder: store, work: install, times: [] },
    {
      folder: unpacked,
      work: () => succeed('bash', ['-c', script], { cwd: unpacked }),
      times: [],
    },
  ];
  for (let round = 0; round < ROUNDS; round++) {
    for (const { folder, work, times } of contenders) {
      rmSync(folder, { recursive: true });
      mkdirSync(folder);
      // Neither pays for writing out what the other left.
      await succeed('sync', ['-f', folder]);
      times.push(await seconds(work));
    }
  }
  const [value, baseline] = contenders.map(({ times }) => times.sort((a, b) => a - b)[ROUNDS >> 1]);
  row({
    what: `Empty store to five prebuilt libraries / curl and tar on the ${archives.length} archives`,
    value,
    baseline,
    atMost: 1.5,
  });
}

async function secondProject(row, project, install, store) {
  const files = Object.fromEntries(
    ['tspkg.toml', 'tspkg.lock'].map((name) => [name, readFileSync(join(project, name))]),
  );
  const copies = Array.from({ length: 22 }, () => folderWith(files));
  const kibibytes = async (...folders) => Number(/(\d+)\s+total/.exec(await succeed('du', ['-skc', ...folders]))[1]);
  const [first] = copies.splice(0, 1);
  const before = await kibibytes(store, first);
  await install(first);
  const grown = (await kibibytes(store, first)) - before;
  const [value, baseline] = await medians([() => install(copies.pop()), bareNode]);
  row({ what: 'A second project with the same lock / a bare node', value, baseline, atMost: 2.5 });
  row({ what: 'Disk that the second project takes, in it and in the store', value: grown, unit: 'KiB', atMost: 64 });
}
